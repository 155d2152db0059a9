package e2e

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/testing/testenv"
)

// timed runs a program on the server's core, and wants a text in what it prints.
func timed(b *testing.B, want string, line ...string) func() float64 {
	output := filepath.Join(b.TempDir(), "output")
	return func() float64 {
		file, _ := os.Create(output)
		defer file.Close()
		cmd := command(testenv.Program(b, "taskset"), append([]string{"-c", serverCore}, line...)...)
		cmd.Stdout, cmd.Env = file, append(cmd.Env, "LC_ALL=C.UTF-8")
		took := milliseconds(func() { cmd.Run() })()
		if !strings.Contains(readText(b, output), want) {
			b.Fatalf("%.3q printed no %s", line[:3], want)
		}
		return took
	}
}

// longManuscript has a comment in each paragraph, and a DOI or a dataset in every other one.
func longManuscript() []byte {
	const prose = "We fitted the spectrum of each source with an absorbed power law \\citep{first, second}, " +
		"and find $\\Gamma = 1.7 \\pm 0.2$\n" +
		"and a flux of $3.1 \\times 10^{-13}$ erg/s/cm$^2$ between 0.5 and 7~keV. Only 10\\% of the counts " +
		"(Table~\\ref{tab:fits}) come\n" +
		"from the background, so the choice of its region and/or model changes no result by more than its error. % " +
		"check this\n"
	text, random := bytes.NewBufferString("\\documentclass{aastex631}\n\\begin{document}\n"), rand.New(rand.NewPCG(9, 27))
	for text.Len() < 50e6 {
		text.WriteString(prose + prose + prose)
		switch number := random.IntN(5000); random.IntN(6) {
		case 0:
			fmt.Fprintf(text, "The method is described at \\url{https://doi.org/10.5555/paper.%d}.\n", number)
		case 1:
			fmt.Fprintf(text, "See also doi:10.5555/paper.%d for the calibration.\n", number)
		case 2:
			fmt.Fprintf(text, "We used \\dataset[ADS/Sa.CXO#obs/%05d]{one observation}.\n", number)
		}
		text.WriteString("\n")
	}
	return text.Bytes()
}

func BenchmarkSpeedOfScanningTeX(b *testing.B) {
	path := writeFile(b, "paper.tex", string(longManuscript()))
	times := compare(
		timed(b, "ADS/Sa.CXO#obs/00927", binary, "scan", path),
		timed(b, "10.5555/paper.927", testenv.Program(b, "grep"), "-oP", `\b10\.\d{4,9}/[-._;()/:A-Za-z0-9]+`, path),
	)
	report(b, "of-grep", times[0], times[1], "ms")
}

func BenchmarkSpeedOfScanningFITS(b *testing.B) {
	var paths []string
	folder, samples := b.TempDir(), []string{
		"acisf14392_000N003_fov1.fits",
		"acisf28229_000N001_fov1.fits",
		"9774.pi",
		"1838_rprofile_rmid.fits",
	}
	for i := range 1000 {
		paths = append(paths, filepath.Join(folder, fmt.Sprint(i, ".fits")))
		os.WriteFile(paths[i], testenv.Sample(b, "fits/"+samples[i%len(samples)]), 0o600)
	}
	fitsheader := []string{
		testenv.Program(b, "/usr/bin/python3", "-c", "import astropy"),
		"-c",
		"from astropy.io.fits.scripts.fitsheader import main; main()",
		"-k",
		"DS_IDENT",
	}
	times := compare(
		timed(b, "14392", append([]string{binary, "scan"}, paths...)...),
		timed(b, "14392", append(fitsheader, paths...)...),
	)
	report(b, "faster-than-fitsheader", times[1], times[0], "ms")
}
