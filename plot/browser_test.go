package plot

import (
	"bufio"
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"testing"
	"time"

	"github.com/jobshop/jobshop/plot/internal/canvas"
)

type params = map[string]any

// browser drives headless Chromium through the DevTools protocol, over a pair of pipes.
type browser struct {
	t        *testing.T
	commands *os.File
	replies  *os.File
	reader   *bufio.Reader
	id       int
	session  string
	problems []string // exceptions, console messages, and requests for anything but the page
}

func startBrowser(t *testing.T) *browser {
	t.Helper()
	path, err := exec.LookPath("chromium")
	if err != nil || runtime.GOOS == "windows" {
		t.Skip("needs chromium, and a system that passes pipes to it")
	}
	theirIn, commands, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	replies, theirOut, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	// Not t.TempDir: that fails the test if a helper process of the browser is still writing.
	profile := must(os.MkdirTemp("", "chromium"))
	// Chromium has no sandbox for root. It only opens the test's files, and resolves no host.
	cmd := exec.Command(path, "--headless", "--no-sandbox", "--remote-debugging-pipe", "--user-data-dir="+profile,
		"--disable-gpu", "--disable-dev-shm-usage", "--no-first-run", "--disable-extensions", "--disable-component-update",
		"--disable-background-networking", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND", "about:blank")
	cmd.ExtraFiles = []*os.File{theirIn, theirOut}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	theirIn.Close()
	theirOut.Close()
	t.Cleanup(func() {
		commands.Close() // Chromium ends with its input
		stuck := time.AfterFunc(20*time.Second, func() { _ = cmd.Process.Kill() })
		_ = cmd.Wait()
		stuck.Stop()
		replies.Close()
		os.RemoveAll(profile)
	})

	b := &browser{t: t, commands: commands, replies: replies, reader: bufio.NewReader(replies)}
	var target struct{ TargetID, SessionID string }
	b.call("Target.createTarget", params{"url": "about:blank"}, &target)
	b.call("Target.attachToTarget", params{"targetId": target.TargetID, "flatten": true}, &target)
	b.session = target.SessionID
	for _, domain := range []string{"Page", "Runtime", "Log", "Network"} {
		b.call(domain+".enable", params{}, nil)
	}
	return b
}

func (b *browser) resize(width, height int) {
	b.call("Emulation.setDeviceMetricsOverride", params{"width": width, "height": height, "deviceScaleFactor": 1, "mobile": false}, nil)
	for !evaluate[bool](b, fmt.Sprintf("innerWidth === %d && innerHeight === %d", width, height)) {
		time.Sleep(10 * time.Millisecond)
	}
}

type message struct {
	ID                    int
	Method                string
	Params, Result, Error json.RawMessage
}

// until reads messages up to the wanted one, and notes the problems among them.
func (b *browser) until(wanted func(message) bool) message {
	b.t.Helper()
	for {
		_ = b.replies.SetReadDeadline(time.Now().Add(3 * time.Minute))
		raw, err := b.reader.ReadBytes(0)
		var m message
		if err == nil {
			err = json.Unmarshal(raw[:len(raw)-1], &m)
		}
		if err != nil {
			b.t.Fatalf("reading from chromium: %v", err)
		}
		switch m.Method {
		case "Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded":
			b.problems = append(b.problems, string(m.Params))
		case "Network.requestWillBeSent":
			var request struct{ Type string }
			if json.Unmarshal(m.Params, &request) != nil || request.Type != "Document" {
				b.problems = append(b.problems, string(m.Params))
			}
		}
		if wanted(m) {
			return m
		}
	}
}

func (b *browser) send(method string, p params) {
	b.t.Helper()
	b.id++
	command := params{"id": b.id, "method": method, "params": p}
	if b.session != "" {
		command["sessionId"] = b.session
	}
	if _, err := b.commands.Write(append(must(json.Marshal(command)), 0)); err != nil {
		b.t.Fatal(err)
	}
}

func (b *browser) call(method string, p params, result any) {
	b.t.Helper()
	b.send(method, p)
	m := b.until(func(m message) bool { return m.ID == b.id })
	if m.Error != nil {
		b.t.Fatalf("%s: %s", method, m.Error)
	}
	if result != nil {
		if err := json.Unmarshal(m.Result, result); err != nil {
			b.t.Fatal(err)
		}
	}
}

// run opens the page in a subtest, which fails if the browser reports any problem.
func (b *browser) run(name, page string, test func(t *testing.T)) {
	parent := b.t
	defer func() { b.t = parent }()
	parent.Run(name, func(t *testing.T) {
		b.t, b.problems = t, nil
		path := filepath.Join(t.TempDir(), "chart.html")
		if err := os.WriteFile(path, []byte(page), 0o644); err != nil {
			t.Fatal(err)
		}
		address := (&url.URL{Scheme: "file", Path: path}).String()
		b.resize(1400, 800)
		b.call("Page.navigate", params{"url": address}, nil)
		for !evaluate[bool](b, `document.readyState === "complete"`) {
			time.Sleep(10 * time.Millisecond)
		}
		test(t)
		evaluate[bool](b, "true")
		for _, problem := range b.problems {
			t.Errorf("the browser reports %s", problem)
		}
	})
}

// evaluate returns the value of a JavaScript expression, once pending frames are drawn.
func evaluate[T any](b *browser, expression string) T {
	b.t.Helper()
	var reply struct {
		Result           struct{ Value T }
		ExceptionDetails json.RawMessage
	}
	settled := "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"
	b.call("Runtime.evaluate", params{"expression": settled + ".then(() => " + expression + ")", "awaitPromise": true, "returnByValue": true}, &reply)
	if reply.ExceptionDetails != nil {
		b.t.Fatalf("%s: %s", expression, reply.ExceptionDetails)
	}
	return reply.Result.Value
}

func (b *browser) mouse(kind string, at canvas.Point, more params) {
	b.t.Helper()
	more["type"], more["x"], more["y"] = kind, at.X, at.Y
	b.call("Input.dispatchMouseEvent", more, nil)
}

func (b *browser) hover(at canvas.Point) { b.mouse("mouseMoved", at, params{}) }

func (b *browser) wheel(at canvas.Point, delta float64) {
	b.mouse("mouseWheel", at, params{"deltaX": 0, "deltaY": delta})
}

func (b *browser) drag(from, to canvas.Point) {
	b.mouse("mousePressed", from, params{"button": "left", "clickCount": 1})
	b.mouse("mouseMoved", to, params{"button": "left"})
	b.mouse("mouseReleased", to, params{"button": "left", "clickCount": 1})
}

func (b *browser) click(at canvas.Point) { b.drag(at, at) }

func (b *browser) press(key string) {
	b.call("Input.dispatchKeyEvent", params{"type": "keyDown", "key": key}, nil)
}

// write replaces the text of a field.
func (b *browser) write(id, text string) {
	b.click(b.middle("#" + id))
	evaluate[any](b, `byId("`+id+`").select()`)
	b.call("Input.insertText", params{"text": text}, nil)
}

// tap waits until the page has had the touch, which the browser hands on in its own time.
func (b *browser) tap(at canvas.Point) {
	evaluate[bool](b, `!!(window.tapped = new Promise(done => addEventListener("pointerup", () => done(true), {once: true})))`)
	b.call("Input.dispatchTouchEvent", params{"type": "touchStart", "touchPoints": []params{{"x": at.X, "y": at.Y}}}, nil)
	b.call("Input.dispatchTouchEvent", params{"type": "touchEnd", "touchPoints": []params{}}, nil)
	evaluate[bool](b, "tapped")
}

// written returns the texts that the chart draws in one frame.
func (b *browser) written() []string {
	return evaluate[[]string](b, `{
		const texts = [];
		pen.fillText = text => texts.push(text);
		draw();
		delete pen.fillText;
		draw();
		return texts;
	}`)
}

// sheets prints the page on paper of a size in inches, and returns the number of sheets.
func (b *browser) sheets(width, height float64) int {
	var pdf struct{ Data []byte }
	b.call("Page.printToPDF", params{"paperWidth": width, "paperHeight": height, "landscape": true}, &pdf)
	return len(regexp.MustCompile(`/Type\s*/Page\b`).FindAll(pdf.Data, -1))
}

// text returns what an element shows, or "" if it is hidden.
func (b *browser) text(selector string) string {
	b.t.Helper()
	return evaluate[string](b, `(e => e.checkVisibility() ? e.innerText : "")(document.querySelector("`+selector+`"))`)
}

// middle returns the middle of an element.
func (b *browser) middle(selector string) canvas.Point {
	b.t.Helper()
	at := evaluate[[2]float64](b, `(r => [r.x + r.width / 2, r.y + r.height / 2])(document.querySelector("`+selector+`").getBoundingClientRect())`)
	return canvas.Pt(at[0], at[1])
}

// painted returns how many of the chart's pixels have a colour, and a point in the first run of them.
func (b *browser) painted(colour canvas.RGB) (count int, at canvas.Point) {
	b.t.Helper()
	found := evaluate[[3]float64](b, `{
		const chart = document.querySelector("canvas"), {x, y} = chart.getBoundingClientRect(), {width, height} = chart;
		const copy = new OffscreenCanvas(width, height).getContext("2d");
		copy.drawImage(chart, 0, 0);
		const pixels = new DataView(copy.getImageData(0, 0, width, height).data.buffer);
		const is = i => i < width * height && pixels.getUint32(4 * i) === 0x`+colour.String()[1:]+`ff;
		let count = 0, first = -1;
		for (let i = 0; i < width * height; i++) if (is(i) && count++ === 0) first = i;
		let last = first;
		while (is(last + 1)) last++;
		return [count, x + (first + last) / 2 % width, y + Math.floor(first / width) + 3];
	}`)
	return int(found[0]), canvas.Pt(found[1], found[2])
}
