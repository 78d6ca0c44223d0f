package cli

import "testing"

func TestTemplateSolvesAsItIs(t *testing.T) {
	inFolder(t)
	run(t, "template new.xlsx")
	for _, line := range []string{"solve new.xlsx --objective tardiness --iterations 20 --out plan.xlsx", "check new.xlsx plan.xlsx"} {
		o := execute(t.Context(), Jobshop(), "", line)
		if o.status != exitDone || o.stderr != "" {
			t.Errorf("%s: exit status %d: %s", line, o.status, o.stderr)
		}
	}
}

func TestTemplateOverwritesNothing(t *testing.T) {
	inFolder(t)
	put(t, "mine.xlsx", "a week's work")
	for line, want := range map[string]string{"template mine.xlsx": "mine.xlsx exists", "template new.csv": "must end in .xlsx", "template": "OUT.xlsx"} {
		o := execute(t.Context(), Jobshop(), "", line)
		if contains(t, o.stderr, want); o.status == exitDone || get(t, "mine.xlsx") != "a week's work" {
			t.Errorf("%s: exit status %d", line, o.status)
		}
	}
}
