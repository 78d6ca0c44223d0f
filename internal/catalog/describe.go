package catalog

import (
	_ "embed"
	"encoding/json"
	"reflect"
	"strings"
)

//go:generate go test -run TestParameterDocs -update

// parameterDocs maps "algorithm.key" to the comment on that field, which reflection cannot reach.
//
//go:embed parameters.json
var parameterDocs []byte

// Parameter describes one key of [Algorithm.Params].
type Parameter struct {
	Key string
	// Accepts reads like "a whole number". Doc is the field's comment, in whole lines.
	Accepts, Doc string
}

// Parameters returns the algorithm's parameters.
func (e Entry) Parameters() []Parameter {
	var parameters []Parameter
	owner := reflect.TypeOf(e.zero)
	for _, field := range fields(owner) {
		doc := strings.ReplaceAll(docOf(owner, field), none, "none")
		parameters = append(parameters, Parameter{keyOf(field.Name), acceptedBy(owner, field), doc})
	}
	return parameters
}

// docOf returns the comment on a field of an algorithm, or "" for another struct's.
func docOf(owner reflect.Type, field reflect.StructField) string {
	var docs map[string]string
	_ = json.Unmarshal(parameterDocs, &docs) // a test holds the file to the comments
	for _, entry := range entries {
		if reflect.TypeOf(entry.zero) == owner {
			return docs[entry.Name+"."+keyOf(field.Name)]
		}
	}
	return ""
}

const none = "jobshop.None"

// takesNone reports whether a field takes [jobshop.None], which its comment then says.
func takesNone(owner reflect.Type, field reflect.StructField) bool {
	return strings.Contains(docOf(owner, field), none)
}
