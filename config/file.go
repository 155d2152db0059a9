package config

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/datagate/datagate/internal/format/textio"
)

const maxFileSize = 1 << 20

// readFile returns the settings in a TOML file, by key, and its repositories.
func readFile(path string) (map[string]value, []Repository, error) {
	data, err := textio.ReadFile(path, maxFileSize)
	if err != nil {
		return nil, nil, err
	}
	text, err := textio.Decode(data, "")
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", path, err)
	}
	// TOML's values are untyped until their key gives them a meaning.
	var table map[string]any
	if err := toml.Unmarshal([]byte(text.Content), &table); err != nil {
		if syntax, ok := errors.AsType[*toml.DecodeError](err); ok {
			line, _ := syntax.Position()
			return nil, nil, fmt.Errorf("%s, line %d: %w (text values need straight double quotes)", path, line, err)
		}
		return nil, nil, fmt.Errorf("%s: %w", path, err)
	}
	values := map[string]value{}
	repositories, err := readRepositories(table[repositoryKey], text)
	if err != nil {
		return nil, nil, fmt.Errorf("%s, %w", path, err)
	}
	delete(table, repositoryKey)
	var problems []error
	for _, name := range slices.Sorted(maps.Keys(table)) {
		line := lineOf(text.Content, name)
		origin := fmt.Sprintf("%s, line %d: %s", path, line, name)
		setting, err := settingText(name, table[name])
		if err == nil {
			err = text.Certain(setting, line)
		}
		if err != nil {
			problems = append(problems, fmt.Errorf("%s: %w", origin, err))
		}
		values[name] = value{text: setting, origin: origin}
	}
	return values, repositories, errors.Join(problems...)
}

// settingText returns the text of a key of the file, or an error if the key is no setting.
func settingText(name string, parsed any) (string, error) {
	if !slices.ContainsFunc(keys(), func(k key) bool { return k.name == name }) {
		return "", errors.New("there is no such setting; `datagate serve --help` lists them")
	}
	return asText(parsed)
}

// asText writes a TOML value as it would be given in a flag.
func asText(parsed any) (string, error) {
	switch parsed := parsed.(type) {
	case string:
		return parsed, nil
	case int64:
		return strconv.FormatInt(parsed, 10), nil
	case []any:
		items := make([]string, len(parsed))
		for i, item := range parsed {
			text, err := asText(item)
			if err != nil {
				return "", err
			}
			items[i] = text
		}
		return strings.Join(items, ","), nil
	}
	return "", errors.New("it must be text in quotes, a whole number or a list")
}

// lineOf returns the number of the line that sets a key or opens a table, or 0 if there is none.
func lineOf(content, name string) int {
	return 1 + slices.IndexFunc(strings.Split(content, "\n"), func(line string) bool {
		rest, found := strings.CutPrefix(strings.TrimLeft(line, " \t[\"'"), name)
		return found && strings.IndexAny(rest, " \t=].\"'") == 0
	})
}
