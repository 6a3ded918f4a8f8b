"""The short cuts of audit.js hide no fault, even in the last of many things that look alike."""

from pathlib import Path

from axe_playwright_python.sync_playwright import Axe

FORMULA = """<span class="math"><mjx-container><mjx-math aria-hidden="true"
  style="display: inline-block">{}</mjx-math><math><mi>x</mi></math></mjx-container></span>"""
PALE = "color: #ddd"
WIDE = '<mjx-c style="display: inline-block; width: 900px; height: 9px"></mjx-c>'
CODE = '<div class="highlight"><pre><span class="n">one</span> <span {}>two</span></pre></div>'
SOUND = f"<p>Words {FORMULA.format('')}</p>{CODE.format('class=n')}" * 3
FAULTS = {
    "<p>Sound words</p>": [],
    "<p>Words</p><style>p:last-of-type { color: #ddd }</style>": ["color-contrast"],
    '<div style="background: #222"><p>Words</p></div>': ["color-contrast"],
    '<div style="opacity: 0.1"><p>Words</p></div>': ["color-contrast"],
    '<p style="height: 30px; background: #222"></p><p style="translate: 0 -40px">Words</p>': [
        "color-contrast"
    ],
    f'<p style="{PALE}">x</p><p style="{PALE}">Words</p>': ["color-contrast"],
    f'<input aria-label="Answer" value="Words" style="{PALE}">': ["color-contrast"],
    CODE.format("class=k") + "<style>.k { color: #ddd }</style>": ["color-contrast"],
    CODE.format(f"class=n style='{PALE}'"): ["color-contrast"],
    CODE.format("class=n aria-wrong=1"): ["aria-valid-attr"],
    f"<p>{FORMULA.format('<a href=#a>a</a>')}</p>": ["aria-hidden-focus"],
    f'<div class="math" style="overflow: auto">{FORMULA.format(WIDE)}</div>': [
        "scrollable-region-focusable"
    ],
    "<button></button>": ["button-name"],
}


def test_a_planted_fault_is_found(page):
    page.evaluate(Axe().axe_script)
    page.evaluate(Path(__file__).with_name("audit.js").read_text(encoding="utf-8"))
    for fault, rules in FAULTS.items():
        markup = f"<title>A page</title><main>{SOUND}{fault}</main>"
        page.evaluate(
            "(x) => Object.assign(document.documentElement, x) && 0",
            {"lang": "en", "innerHTML": markup},
        )
        found = page.evaluate("audit.simplify(), audit.faults()")
        assert [line.partition(":")[0] for line in found] == rules, fault
