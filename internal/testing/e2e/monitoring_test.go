package e2e

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/testing/testenv"
)

const monitoring = "../../../deploy/monitoring/"

func readText(t testing.TB, path string) string {
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func dashboardQueries(t *testing.T) (queries []string) {
	for _, panel := range decode[struct {
		Panels []struct{ Targets []struct{ Expr string } }
	}](t, readText(t, monitoring+"dashboard.json")).Panels {
		queries = append(queries, strings.ReplaceAll(panel.Targets[0].Expr, "$__rate_interval", "5m"))
	}
	return queries
}

func TestPromtoolAcceptsTheAlertsAndTheDashboard(t *testing.T) {
	t.Parallel()
	rules := "groups:\n- name: dashboard\n  rules:\n"
	for i, query := range dashboardQueries(t) {
		rules += fmt.Sprintf("  - {record: panel%d, expr: %q}\n", i, query)
	}
	for _, arguments := range [][]string{{"check", "rules", monitoring + "alerts.yml", writeFile(t, "panels.yml", rules)},
		{"test", "rules", "testdata/alerts_test.yml"}} {
		if out, err := command(testenv.Program(t, "promtool"), arguments...).CombinedOutput(); err != nil {
			t.Errorf("%v: %s", err, out)
		}
	}
}

func TestAlertsAndDashboardAskForRealMetrics(t *testing.T) {
	t.Parallel()
	g, queries, guide := startDemo(t), dashboardQueries(t), readText(t, "../../../docs/monitoring.md")
	for _, alert := range regexp.MustCompile(`alert: (\w+)\s+expr: (.*)`).FindAllStringSubmatch(readText(t,
		monitoring+"alerts.yml"), -1) {
		queries = append(queries, alert[2])
		wantText(t, guide, alert[1])
	}
	g.waitFor("/resolve/ADS/Sa.CXO%23obs/00927", "in 2 places") // a reader is not kept waiting for a slow center
	g.send(200, "GET /resolve/ADS/Sa.CXO%23obs/00927", "")
	g.waitFor("/metrics", "datagate_chore_runs_total")
	exposed := g.send(200, "GET /metrics", "").body
	for _, query := range queries {
		for _, name := range regexp.MustCompile(`\b(?:datagate|go|process)_\w+`).FindAllString(query, -1) {
			series := strings.Join(regexp.MustCompile(`(?m)^`+name+`[{ ].*`).FindAllString(exposed, -1), "\n")
			for _, label := range regexp.MustCompile(`\w+=|by \([^)]*`).FindAllString(query, -1) {
				for _, label := range regexp.MustCompile(`\w+`).FindAllString(strings.TrimPrefix(label, "by"), -1) {
					wantText(t, series+"job=", label+"=")
				}
			}
			if route := regexp.MustCompile(`route="[^"]*"`).FindString(query); series == "" || !strings.Contains(series, route) {
				t.Errorf("no series answers %s", query)
			}
		}
	}
	for _, name := range regexp.MustCompile(`# TYPE (datagate_\w+)`).FindAllStringSubmatch(exposed, -1) {
		wantText(t, guide, name[1])
	}
}
