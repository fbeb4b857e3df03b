// The look of the PDF. Each element of a report calls the function r-TAG.
// A firm's own template replaces page-layout: see docs/reports.md.

// A function that names a module would carry all of it wherever it goes.
#import calc: min

#let ink = rgb("#1c2733")
#let brand = rgb("#1f4e79")
#let muted = rgb("#55616e")
#let hairline = 0.4pt + rgb("#c3cad2")
#let tint = rgb("#eef2f6")
#let tones = ("pass": rgb("#1b6e3c"), "fail": rgb("#b3261e"), "waived": rgb("#9a5b00"), "no-checks": muted)
#let sans = ("Noto Sans CJK JP", "STIX Two Math")
#let gutter = 9mm

#let page-layout(info, body) = {
  let title-block(info, page-number) = {
    let field(key, value) = [
      #text(6pt, fill: muted, info.labels.at(key)) \
      #text(8.5pt, if value == "" { "\u{a0}" } else { value })
    ]
    let named(key) = field(key, info.at(key))
    let owner = context {
      set align(center + horizon)
      if info.logo != none { block(height: if info.firm == "" { 13mm } else { 9mm }, below: 1mm, info.logo) }
      if info.firm != "" { text(if info.logo == none { 10pt } else { 7pt }, weight: "bold", info.firm) }
      if info.firm == "" and info.logo == none {
        set text(8pt, weight: "bold", fill: brand)
        // A heading that all but fits is set smaller, so that no character is left on a line alone.
        let excess = measure(text(8pt, weight: "bold", info.heading)).width / 35mm
        text(if 1 < excess and excess < 1.25 { 8pt / excess } else { 8pt }, info.heading)
      }
    }
    set par(leading: 0.35em)
    table(
      columns: (38mm, 1fr, 23mm, 23mm, 27mm),
      inset: (x: 4pt, y: 3.5pt),
      stroke: 0.5pt + ink,
      table.cell(rowspan: 2, owner),
      named("project"), named("job"), named("revision"), named("date"),
      named("element"), named("by"), named("checked"), field("sheet", page-number),
    )
  }
  // The header looks its words up. Were they part of the page's style, Typst could reuse nothing
  // that it had set for another report or chapter.
  let header = context {
    let mark = query(selector(<calclib-info>).after(here())).at(0, default: none)
    if mark == none { return }
    let (n, total) = (here().page(), counter(page).final().first())
    title-block(mark.value, mark.value.labels.page.replace("{n}", str(n)).replace("{total}", str(total)))
  }
  context {
    // Long titles wrap, and the page makes room for them.
    let height = measure(block(width: 178mm, title-block(info, "0"))).height
    set page(
      paper: info.paper,
      // The text is 178 mm wide on either paper.
      margin: (left: 19mm, right: if info.paper == "a4" { 13mm } else { 18.9mm }, top: height + 17mm, bottom: 14mm),
      header-ascent: 6mm,
      header: header,
    )
    body
    [#metadata(info)<calclib-info>]
  }
}

#let body-style(info, body) = {
  set document(title: info.heading)
  set text(font: sans, size: 9pt, fill: ink, lang: info.lang, top-edge: 0.8em, bottom-edge: -0.15em)
  set par(leading: 0.5em, spacing: 0.9em)
  set list(indent: 0pt, body-indent: 0.6em, spacing: 0.55em)
  show math.equation: set text(font: sans.rev(), size: 10pt, weight: "regular")
  show math.equation.where(block: true): set align(left)
  show math.equation.where(block: true): set block(breakable: true, spacing: 0.85em)
  show math.equation.where(block: true): set par(leading: 0.6em)
  show raw: set text(font: ("DejaVu Sans Mono", ..sans), size: 8pt)
  show heading: set text(fill: brand, size: 10pt)
  show heading.where(level: 1): set text(size: 12pt)
  show heading: set block(above: 1.5em, below: 0.8em)
  body
}

#let joined(args) = [#args.pos().join()]
// The two ends of a link within the report, which calclib/writers/pdf/links.py joins.
#let marked(id, body) = if id == none { body } else { pdf.artifact(link("calclib:at/" + id, box())) + body }
#let linked(id, body) = link("calclib:to/" + id, body)

// A step's name in the result file. It is not seen, but a search finds it.
#let findable(name, dx: 0pt) = if name != "" {
  place(right + bottom, dx: dx, dy: 2pt, text(1pt, fill: white.transparentize(100%), "#" + name))
}

#let mathlink = linked
#let mathphantom(body) = hide(body)
#let mathcancel(body) = math.cancel(body)
#let mathface(face, body) = box(text(font: ("Libertinus Serif", ..sans), ..if face == "bold" { (weight: face) } else { (style: face) }, body))
#let mathbox(body) = box(stroke: 0.5pt, inset: 3pt, baseline: 3pt, $display(body)$)

#let r-item(whole: false, ..a) = if whole { block(breakable: false, joined(a)) } else { joined(a) }
#let r-caption(..a) = a.pos().join()
#let r-par(sticky: false, ..a) = block(spacing: 0.9em, sticky: sticky, joined(a) + parbreak())
#let r-strong(..a) = strong(joined(a))
#let r-emph(..a) = text(font: ("Libertinus Serif", ..sans), style: "italic", size: 1.12em, joined(a))
#let r-strike(..a) = strike(joined(a))
#let r-small(..a) = text(0.88em, fill: muted, joined(a))
#let r-sub(..a) = sub(typographic: false, size: 0.72em, joined(a))
#let r-sup(..a) = super(typographic: false, size: 0.72em, joined(a))
#let r-code(body) = raw(body)
#let r-pre(body) = block(width: 100%, fill: tint, inset: 6pt, raw(body, block: true))
#let r-quote(..a) = block(stroke: (left: 1.5pt + muted), inset: (left: 8pt, y: 2pt), joined(a))
#let r-break() = linebreak()
#let r-rule() = line(length: 100%, stroke: hairline)
// A break of any named kind leaves the verdict a page of its own, unless it has run over to the next.
#let r-pagebreak(kind: "") = if kind == "" { pagebreak() } else {
  context {
    let starts = query(selector(<calclib-headline>).before(here()))
    if starts == () or starts.last().location().page() == here().page() { colbreak(weak: true) }
  }
}
#let r-filter(..a) = none
#let r-list(..a) = list(..a.pos())
#let r-enum(start: 1, ..a) = enum(start: start, ..a.pos())
#let r-link(href: "", ..a) = link(href, text(fill: brand, joined(a)))
#let r-ref(to: "", ..a) = linked(to, text(fill: brand, joined(a)))
#let r-headline(..a) = block(below: 0.8em, [#metadata(none)<calclib-headline>] + text(15pt, weight: "bold", fill: brand, joined(a)))
#let r-label(body) = block(below: 0.8em, sticky: true, text(12pt, weight: "bold", fill: brand, body))
#let r-remark(..a) = block(spacing: 0.6em, breakable: false, text(8pt, fill: muted, joined(a)))
#let r-alert(..a) = block(spacing: 0.6em, text(8.5pt, weight: "bold", fill: tones.fail, joined(a)))

#let r-heading(level: 1, number: none, id: none, ..a) = {
  let words = if number == none { joined(a) } else [#number\u{2002}#joined(a)]
  [#heading(level: level, words)#if id != none { label(id) }]
}

#let r-contents(title, ..a) = {
  title
  block(below: 1.5em, a.pos().join())
}
// A part of a book is set apart, and is told how many pages come before it.
#let pages-before() = query(<calclib-pages-before>).map(mark => mark.value).sum(default: 0)
#let r-entry(target: "", kind: "", number, body) = block(spacing: 0.5em, inset: (left: if kind == "level-1" { 0pt } else { 7mm }))[
  #box(width: 7mm, number)#body #box(width: 1fr, text(fill: muted, repeat(gap: 3pt)[.])) #context (locate(label(target)).page() + pages-before())
]

#let r-image(picture) = layout(room => {
  let size = measure(picture)
  let factor = min(1, room.width / size.width, 200mm / size.height)
  scale(factor * 100%, reflow: true, picture)
})
#let r-figure(picture, caption) = block(width: 100%, breakable: false, spacing: 1.3em, align(center, {
  picture
  if caption != none { block(above: 0.6em, text(8.5pt, caption)) }
}))

#let cell-inset = 4pt
#let findable-row = findable.with(dx: cell-inset)
#let stressed(body) = table.cell(fill: tint, text(weight: "bold", body))
#let r-table(widths: (), align: "", short: false, ..cells) = {
  set text(8.3pt)
  set table.cell(breakable: false)
  set par(leading: 0.35em)
  show math.equation: set text(9.3pt)
  let whole = table(
    columns: widths.map(width => eval(width)),
    inset: (x: cell-inset, y: 2.7pt),
    align: align.clusters().map(side => (l: left, c: center, r: right).at(side) + horizon),
    stroke: (x: none, y: hairline),
    ..cells,
  )
  // A short table stays on one page.
  layout(room => if short { block(breakable: measure(whole, width: room.width).height > 60mm, whole) } else { whole })
}

#let r-badge(status: "", body) = text(weight: "bold", fill: tones.at(status), body)
#let r-bar(ratio: 0, status: "") = box(width: 22mm, height: 6pt, {
  place(rect(width: 80%, height: 100%, fill: rgb("#dfe4ea")))
  place(rect(width: ratio * 80%, height: 100%, fill: tones.at(status)))
  place(dx: 80%, dy: -1.5pt, line(angle: 90deg, length: 9pt, stroke: 0.8pt + ink))
})
#let r-banner(status: "", word, detail) = block(stroke: 1pt + tones.at(status), below: 1em, grid(
  columns: (auto, 1fr),
  inset: (x: 10pt, y: 7pt),
  align: horizon,
  grid.cell(fill: tones.at(status), text(15pt, weight: "bold", fill: white, word)),
  detail,
))
#let r-notice(kind: "", title, body) = {
  let tone = if kind == "warnings" { rgb("#9a5b00") } else { brand }
  block(width: 100%, spacing: 0.9em, stroke: (left: 2pt + tone), inset: (left: 7pt, y: 2pt), {
    block(below: 0.55em, sticky: true, text(weight: "bold", fill: tone, title))
    set text(8.3pt)
    set par(leading: 0.4em)
    set list(spacing: 0.45em)
    show math.equation: set text(9.3pt)
    body
  })
}
#let r-untraced(title, ..a) = block(width: 100%, spacing: 0.9em, inset: 6pt, stroke: (paint: tones.waived, thickness: 0.7pt, dash: "dashed"), {
  block(below: 0.7em, sticky: true, text(8pt, weight: "bold", fill: tones.waived, title))
  joined(a)
})

#let r-lead(alert, label) = box(inset: (right: 0.7em), {
  set text(font: sans, 8pt, weight: if alert { "bold" } else { "regular" })
  text(fill: if alert { tones.fail } else { muted }, label)
})
#let r-finding(..a) = block(width: 100%, breakable: false, spacing: 0pt, stroke: (top: hairline), inset: (left: gutter, top: 4.5pt, bottom: 6pt), text(8.5pt, weight: "bold", joined(a)))
// A grid sets its equation twice, and is needed only where the badge may be the taller.
#let r-outcome(tall: false, body, badge) = block(width: 100%, spacing: 0.6em, if tall {
  body + place(right + bottom, text(10pt, badge))
} else {
  grid(columns: (1fr, auto), align: (left, right + bottom), body, text(10pt, badge))
})
#let r-step(number: "", id: none, check: false, long: false, search: "", title, source, body) = block(
  width: 100%,
  breakable: long,
  spacing: 0pt,
  inset: (top: 4.5pt, bottom: 6pt, left: gutter, right: 3pt),
  stroke: (top: hairline),
  fill: if check { rgb("#f5f7fa") },
  {
    let number = text(8.5pt, weight: "bold", fill: brand, h(2pt) + number)
    let title = text(8.5pt, weight: if check { "bold" } else { "regular" }, title)
    block(sticky: true, inset: (left: -gutter), grid(
      columns: (gutter, 1fr, auto),
      marked(id, number),
      title,
      pad(left: 1em, text(8pt, fill: muted, source)),
    ))
    v(0.65em, weak: true)
    body
    findable(search)
  },
)
