package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/datagate/datagate/internal/format/textio"
)

// maxWorkbookParts is for the files in a workbook's archive.
const maxWorkbookParts = 10_000

// workbook is an opened xlsx file.
//
// Excelize gives the values of a sheet row by row, but their types, formats and
// links only from a whole sheet in memory, with a search for each cell. So those
// come from one pass over the sheet's XML: see [sheetLayout].
type workbook struct {
	file    *excelize.File
	parts   map[string]*zip.File
	formats map[int]numberFormat
}

func readWorkbook(data []byte, options Options, emit emitFunc) error {
	parts, err := listParts(data, options.MaxSize)
	if err != nil {
		return err
	}
	file, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{
		RawCellValue: true, UnzipSizeLimit: options.MaxSize, UnzipXMLSizeLimit: options.MaxSize,
	})
	if err != nil {
		return fmt.Errorf("it is a damaged workbook: %w", err)
	}
	defer file.Close()
	book := &workbook{file: file, parts: parts, formats: map[int]numberFormat{}}
	sheets, err := book.sheets(options)
	if err != nil {
		return fmt.Errorf("it is a damaged workbook: %w", err)
	}
	return readChosen(sheets, "sheet", options, emit)
}

// listParts returns an archive's files by their names in lower case. It goes by the sizes
// that they declare, since archive/zip refuses a file that unpacks to more.
func listParts(data []byte, limit int64) (map[string]*zip.File, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, errors.New("it is a binary file that starts as a workbook does, but is damaged or cut short")
	}
	if len(archive.File) > maxWorkbookParts {
		return nil, fmt.Errorf("it holds more files than the limit of %d", maxWorkbookParts)
	}
	parts := map[string]*zip.File{}
	room := limit
	for _, file := range archive.File {
		size := file.FileInfo().Size()
		if size < 0 || size > room {
			return nil, fmt.Errorf("unpacked, %w; save the table as CSV", &textio.TooLargeError{Limit: limit})
		}
		room -= size
		parts[strings.ToLower(strings.ReplaceAll(file.Name, `\`, "/"))] = file
	}
	switch {
	case parts["mimetype"] != nil, parts["xl/workbook.bin"] != nil, parts["index/document.iwa"] != nil:
		return nil, errOtherSpreadsheet
	case parts["xl/workbook.xml"] == nil:
		return nil, errors.New("it is a zip archive, but no xlsx workbook; unpack it first")
	}
	return parts, nil
}

func (b *workbook) open(name string) (io.ReadCloser, error) {
	part := b.parts[strings.ToLower(name)]
	if part == nil {
		return nil, fmt.Errorf("it lacks its part %.80s", name)
	}
	return part.Open()
}

// targetsOf returns what a part refers to, by the ids of its relationships.
func (b *workbook) targetsOf(name string) (map[string]string, error) {
	name = path.Join(path.Dir(name), "_rels", path.Base(name)+".rels")
	if b.parts[strings.ToLower(name)] == nil {
		return nil, nil
	}
	content, err := b.open(name)
	if err != nil {
		return nil, err
	}
	defer content.Close()
	var list struct {
		Relationships []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	err = xml.NewDecoder(content).Decode(&list)
	targets := map[string]string{}
	for _, relationship := range list.Relationships {
		targets[relationship.ID] = relationship.Target
	}
	return targets, err
}

func (b *workbook) sheets(options Options) ([]part, error) {
	targets, err := b.targetsOf("xl/workbook.xml")
	if err != nil {
		return nil, err
	}
	if b.file.GetSheetList() == nil {
		return nil, errors.New("it has no sheet")
	}
	var sheets []part
	for _, listed := range b.file.WorkBook.Sheets.Sheet {
		location, isAbsolute := strings.CutPrefix(targets[listed.ID], "/")
		if !isAbsolute {
			location = path.Join("xl", location)
		}
		if strings.Contains(location, "chartsheets/") {
			continue
		}
		s := &sheet{book: b, name: listed.Name, location: location, comments: options.Comments}
		isHidden := listed.State != "" && listed.State != "visible"
		sheets = append(sheets, part{name: listed.Name, isHidden: isHidden, read: s.read})
	}
	return sheets, nil
}

// isFrom1904 reports whether the workbook counts days as old Macs did.
func (b *workbook) isFrom1904() bool {
	properties := b.file.WorkBook.WorkbookPr
	return properties != nil && properties.Date1904
}

// awaitsCalculation reports whether the program that wrote it left its formulas for a spreadsheet to work out.
func (b *workbook) awaitsCalculation() bool {
	properties := b.file.WorkBook.CalcPr
	return properties != nil && properties.FullCalcOnLoad != nil && *properties.FullCalcOnLoad
}

// formatOf returns the number format of a cell's style.
func (b *workbook) formatOf(style int) numberFormat {
	format, known := b.formats[style]
	if !known {
		format = parseNumberFormat(b.formatCode(style))
		b.formats[style] = format
	}
	return format
}

func (b *workbook) formatCode(style int) string {
	styles := b.file.Styles
	if styles == nil || styles.CellXfs == nil || style < 0 || style >= len(styles.CellXfs.Xf) {
		return ""
	}
	id := styles.CellXfs.Xf[style].NumFmtID
	if id == nil {
		return ""
	}
	if styles.NumFmts != nil {
		for _, custom := range styles.NumFmts.NumFmt {
			if custom.NumFmtID == *id {
				return custom.FormatCode
			}
		}
	}
	return builtInFormat(*id)
}
