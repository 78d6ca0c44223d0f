package catalog

import (
	_ "embed"
	"encoding/json"
	"reflect"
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
	var docs map[string]string
	_ = json.Unmarshal(parameterDocs, &docs) // a test holds the file to the comments
	var parameters []Parameter
	for _, field := range fields(reflect.TypeOf(e.zero)) {
		key := keyOf(field.Name)
		parameters = append(parameters, Parameter{key, accepted(field.Type), docs[e.Name+"."+key]})
	}
	return parameters
}
