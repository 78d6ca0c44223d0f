package catalog

import (
	"encoding"
	"fmt"
	"maps"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/suggest"
)

var decoders = map[string]jobshop.Decoder{
	"semi-active":      jobshop.SemiActive{},
	"gap-filling":      jobshop.GapFilling{},
	"giffler-thompson": jobshop.GifflerThompson{},
	"non-delay":        jobshop.GifflerThompson{NonDelay: 1},
}

// settable returns a copy of v that can be changed.
func settable(v any) reflect.Value {
	value := reflect.New(reflect.TypeOf(v)).Elem()
	value.Set(reflect.ValueOf(v))
	return value
}

// set changes the field that key names in a struct, which errors call owner.
func set(value reflect.Value, owner, key, text string) error {
	head, rest, nested := strings.Cut(key, ".")
	field, err := findField(value.Type(), owner, head)
	if err != nil {
		return err
	}
	target, name := value.FieldByIndex(field.Index), keyOf(field.Name)
	switch {
	case !nested:
		parsed, ok := parse(field.Type, text)
		if strings.EqualFold(text, "none") && takesNone(value.Type(), field) {
			parsed, ok = jobshop.None, true
		}
		if !ok {
			return invalidf("%s: %s is %q, and must be %s", owner, name, text, acceptedBy(value.Type(), field))
		}
		target.Set(reflect.ValueOf(parsed).Convert(field.Type))
		return nil
	case field.Type.Kind() == reflect.Struct:
		return set(target, owner+"'s "+name, rest, text)
	case field.Type.Kind() != reflect.Interface:
		return invalidf("%s: %s has no parameters of its own", owner, name)
	case target.IsNil():
		return invalidf("%s: give %s a value before %s", owner, name, key)
	}
	inner := settable(target.Interface())
	err = set(inner, owner+"'s "+name, rest, text)
	target.Set(inner)
	return err
}

func findField(t reflect.Type, owner, key string) (reflect.StructField, error) {
	var keys []string
	for _, field := range fields(t) {
		if squeeze(field.Name) == squeeze(key) {
			return field, nil
		}
		keys = append(keys, keyOf(field.Name))
	}
	if len(keys) == 0 {
		return reflect.StructField{}, invalidf("%s has no parameters, but got %q", owner, key)
	}
	return reflect.StructField{}, invalidf("%s has no parameter %q: %s", owner, key, suggest.Hint(key, keys))
}

func fields(t reflect.Type) []reflect.StructField {
	return slices.DeleteFunc(reflect.VisibleFields(t), func(f reflect.StructField) bool { return !f.IsExported() || f.Anonymous })
}

// parse returns a value that converts to type t.
func parse(t reflect.Type, text string) (value any, ok bool) {
	pointer := reflect.New(t)
	if enum, ok := pointer.Interface().(encoding.TextUnmarshaler); ok {
		err := enum.UnmarshalText([]byte(text))
		return pointer.Elem().Interface(), err == nil
	}
	var err error
	switch {
	case t == reflect.TypeFor[jobshop.Decoder]():
		value, ok = decoders[strings.ToLower(text)]
		return value, ok
	case t == reflect.TypeFor[jobshop.Optimizer]():
		entry, err := Lookup(text)
		return entry.zero, err == nil
	case t == reflect.TypeFor[time.Duration]():
		value, err = time.ParseDuration(text)
	case t.Kind() == reflect.Bool:
		value, err = strconv.ParseBool(text)
	case pointer.Elem().CanInt():
		value, err = strconv.ParseInt(text, 10, t.Bits())
	case pointer.Elem().CanFloat():
		x, err := strconv.ParseFloat(text, t.Bits())
		return x, err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
	}
	return value, value != nil && err == nil
}

// acceptedBy says what set takes for a field of a struct.
func acceptedBy(owner reflect.Type, field reflect.StructField) string {
	if takesNone(owner, field) {
		return accepted(field.Type) + ", or none for zero"
	}
	return accepted(field.Type)
}

// accepted says what parse takes for type t.
func accepted(t reflect.Type) string {
	switch zero := reflect.Zero(t); {
	case len(enumNames(t)) > 0:
		return "one of " + strings.Join(enumNames(t), ", ")
	case t == reflect.TypeFor[jobshop.Decoder]():
		return "one of " + strings.Join(slices.Sorted(maps.Keys(decoders)), ", ")
	case t == reflect.TypeFor[jobshop.Optimizer]():
		return "an algorithm's name"
	case t == reflect.TypeFor[time.Duration]():
		return "a time such as 500ms"
	case t.Kind() == reflect.Bool:
		return "true or false"
	case zero.CanInt():
		return "a whole number"
	case zero.CanFloat():
		return "a number"
	}
	return "set from Go"
}

// enumNames lists the small values of an enum whose text reads back as the same value.
func enumNames(t reflect.Type) []string {
	const most = 64
	if !reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextUnmarshaler]()) || !reflect.TypeFor[int]().ConvertibleTo(t) {
		return nil
	}
	var names []string
	for i := range most {
		value := reflect.ValueOf(i).Convert(t).Interface()
		name := fmt.Sprint(value)
		if parsed, ok := parse(t, name); ok && parsed == value {
			names = append(names, name)
		}
	}
	return names
}

var wordStart = regexp.MustCompile(`([a-z0-9])([A-Z])`)

// keyOf turns LearningRate into learning-rate.
func keyOf(field string) string { return strings.ToLower(wordStart.ReplaceAllString(field, "$1-$2")) }

func squeeze(key string) string {
	return strings.ToLower(strings.NewReplacer("-", "", "_", "").Replace(key))
}
