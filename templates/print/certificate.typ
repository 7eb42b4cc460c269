// Every string comes from `d`, and is shown as text: none is evaluated.
#let d = json(bytes(sys.inputs.data))
#let w = d.words
// Other languages have longer words.
#let is-english = d.language == "en"
#let (ink, faint, rule) = (rgb("#1f2933"), rgb("#52606d"), rgb("#cbd2d9"))
#let (green, red, amber) = (rgb("#13734a"), rgb("#b3261e"), rgb("#8a5a00"))
#let tone(verdict) = if verdict == "pass" { green } else if verdict == "conditional-pass" { amber } else { red }
#let number = if d.number == "" { w.not_issued } else { d.number }

#set document(title: w.title + " " + number, author: d.lab)
#set text(font: "Inter", lang: d.language, size: 9pt, fill: ink, features: (calt: 0))
#set par(leading: 0.55em)
#set page(
  paper: "a4",
  margin: (x: 18mm, top: 14mm, bottom: 20mm),
  background: if d.number == "" { rotate(-40deg, text(110pt, fill: rgb("#eef1f4"), weight: 700, w.draft)) },
  footer: context {
    set text(7pt, fill: faint)
    line(length: 100%, stroke: 0.4pt + rule)
    v(-4pt)
    grid(
      columns: (1fr, auto), column-gutter: 10mm, align: (left, right),
      w.small_print,
      [#number \ #w.page #counter(page).display() #w.of #counter(page).final().first()],
    )
  },
)
#pdf.attach("certificate.xml", bytes(d.xml), relationship: "alternative", mime-type: "text/xml", description: w.attachment)

// A long word, such as a serial number, may break anywhere rather than run off the page.
#show regex("[^\s\u{200b}]{28,}"): word => word.text.clusters().map(box).join()
#let facts(pairs) = grid(
  columns: (if is-english { 31mm } else { 33mm }, 1fr), row-gutter: 5pt,
  ..pairs.map(((name, value)) => (text(fill: faint, name), value)).flatten(),
)
#let section(title) = block(above: 11pt, below: 5pt, sticky: true, text(9.5pt, weight: 600, title))
#let member(name, code) = text(weight: 600, fill: if code.starts-with("not_go") { red } else if code == "" { ink } else { green }, name)

#grid(
  columns: (1fr, auto), column-gutter: 8mm, align: (left, right),
  grid(
    columns: (auto, 1fr), align: horizon,
    if d.logo == none { [] } else {
      let logo = image(bytes(d.logo), height: 14mm, alt: d.lab)
      context pad(right: 4mm, if measure(logo).width > 42mm { image(bytes(d.logo), width: 42mm, alt: d.lab) } else { logo })
    },
    [#text(13pt, weight: 600, d.lab) \ #text(fill: faint, d.address)],
  ),
  [#text(16pt, weight: 600, w.title) \ #v(1pt) #text(11pt, number)],
)
#line(length: 100%, stroke: 1.2pt + ink)
#grid(columns: (1fr, 1fr), column-gutter: 8mm, facts(d.item), facts(d.order))
#line(length: 100%, stroke: 0.4pt + rule)
#facts(d.facts)

#show table: set text(number-width: "tabular")
#set table(stroke: (_, y) => (bottom: 0.4pt + rule), inset: (x: 4pt, y: 3.6pt))
#if d.limits.len() > 0 {
  section(w.limits)
  table(
    columns: (1.2fr, 1fr, 1fr, 1fr, 1fr), align: (x, _) => if x == 0 { left } else { right },
    table.header(..w.columns.map(name => text(fill: faint, name))),
    ..d.limits.map(row => (member(row.name, row.member), row.min, row.max, row.wear_limit, row.form)).flatten(),
  )
  grid(columns: (1fr, 1fr, 1fr), column-gutter: 3mm, ..d.drawings.map(drawing => image(bytes(drawing), format: "svg", width: 100%)))
}

#if d.slots.len() > 0 {
  section(w.results)
  let row(cells) = grid(columns: (1fr,) * 4, row-gutter: 4pt, align: right, ..cells)
  table(
    columns: (30mm, 1fr, 30mm), align: (left, left, right),
    ..d.slots.map(slot => (
      member(slot.title, slot.slot),
      stack(spacing: 5pt, ..(
        if slot.readings.len() > 0 {
          row(slot.readings.zip(slot.positions).map((((value, verdict), position)) => [
            #text(7pt, fill: faint, position) \
            #text(9.5pt, weight: 500, fill: if verdict == "pass" { ink } else { tone(verdict) }, value)
          ]))
        },
        if slot.raw.len() > 0 { text(7.6pt, fill: faint, w.raw + ": " + slot.raw.join("; ")) },
        text(7.6pt, fill: faint, slot.figures.map(((name, value)) => box(name + " " + value)).join(" · ")),
        ..slot.remarks.map(remark => text(7.6pt, fill: tone(slot.verdict), remark)),
      ).filter(part => part != none)),
      [#text(weight: 600, fill: tone(slot.verdict), slot.verdict_words) \ #slot.findings.join(", ")],
    )).flatten(),
  )
}

#if d.points != none {
  section(w.points)
  let shown(reading) = {
    let colour = if reading.verdict in ("", "pass") { ink } else { tone(reading.verdict) }
    (text(weight: 500, fill: colour, reading.value), text(fill: colour, reading.error), text(fill: tone(reading.verdict), reading.verdict_words))
  }
  let names = w.point_columns + d.points.headings.map(name => (name, w.error, w.verdict)).flatten()
  let is-tight = not is-english and d.points.headings.len() > 1
  set text(7.4pt) if is-tight
  table(
    columns: (1fr, auto) + (auto, auto, if is-tight { 19mm } else { auto }) * d.points.headings.len(),
    inset: (x: if is-tight { 2.5pt } else { 5pt }, y: 3.6pt),
    align: (x, _) => if x == 0 or (x > 1 and calc.rem(x, 3) == 1) { left } else { right },
    table.header(..names.map(name => text(if is-tight { 6.6pt } else { 1em }, fill: faint, name))),
    ..d.points.lines.map(line => (line.point.label, line.point.limits, line.readings.map(shown))).flatten(),
  )
  for remark in d.points.remarks { block(spacing: 5pt, text(7.6pt, fill: faint, remark)) }
}

#block(above: 11pt, breakable: false, grid(
  columns: (58mm, 1fr), column-gutter: 10mm, align: horizon,
  rect(width: 100%, inset: 9pt, radius: 2pt, stroke: 1.2pt + tone(d.verdict))[
    #text(fill: faint, w.verdict) \ #v(1pt) #text(15pt, weight: 700, fill: tone(d.verdict), d.verdict_words)
    #if d.as_found != "" [\ #v(1pt) #d.as_found]
  ],
  if d.signatures.len() == 0 { text(fill: faint, w.unsigned) } else {
    grid(columns: (1fr, 1fr), column-gutter: 6mm, ..d.signatures.map(((meaning, name, at)) => [
      #text(fill: faint, meaning) \ #text(10pt, weight: 600, name) \ #at
    ]))
  },
))
