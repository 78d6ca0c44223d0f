package cli

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestConvertAndBack(t *testing.T) {
	inFolder(t)
	for shop, extensions := range map[string]string{
		"random-4x3-1":  ".json .txt .fjs .csv .tsv .xlsx .txt.gz",
		"workshop-20-1": ".json .json.gz .xlsx",
	} {
		want := run(t, "convert "+shop+" -")
		for extension := range strings.FieldsSeq(extensions) {
			run(t, "convert "+shop+" "+shop+extension)
			if diff := cmp.Diff(want, run(t, "convert "+shop+extension+" -")); diff != "" {
				t.Errorf("%s%s (-want +got):\n%s", shop, extension, diff)
			}
		}
	}
}

func TestConvertTo(t *testing.T) {
	inFolder(t)
	run(t, "convert ta01 shop.dat --to standard")
	contains(t, get(t, "shop.dat"), "15 15 6 94 12 66")
	contains(t, execute(t.Context(), Jobshop(), get(t, "shop.dat"), "convert - - --to flexible").stdout, "15 1 7 94 1 13 66")
}
