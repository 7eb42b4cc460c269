// Every string comes from `d`, and is shown as text: none is evaluated.
#let d = json(bytes(sys.inputs.data))
#set document(title: d.title)
#set text(font: "Inter", lang: d.language, features: (calt: 0))

// One line, shrunk to fit if need be: a label that cuts a number short names another gauge.
#let line-of(size, weight, words) = layout(room => {
  let set-in(size) = text(size, weight: weight, words)
  let width = measure(set-in(size)).width
  box(set-in(if width > room.width { size * (room.width / width) * 0.94 } else { size }))
})
#let clipped(words) = if words.clusters().len() > 40 { words.clusters().slice(0, 39).join() + "…" } else { words }
#let stop(size, label) = block(fill: black, inset: 0.8mm, width: 100%, text(fill: white, line-of(size, 800, label.stop)))
#let code(label, side) = image(bytes(label.code), format: "svg", width: side)

#let large(label) = pad(x: 3mm, grid(
  columns: (22mm, 1fr), rows: 100%, column-gutter: 3mm, align: horizon,
  code(label, 22mm),
  stack(spacing: 1.7mm, ..(
    line-of(12pt, 700, label.number), line-of(10pt, 500, clipped(label.size)),
    if label.stop != "" { stop(14pt, label) },
    if label.status != "" { line-of(7pt, 600, label.status) },
    if label.calibrated != "" { line-of(7pt, 400, label.calibrated) },
    if label.due != "" { line-of(9pt, 700, label.due) },
  ).filter(part => part != none)),
))
// A 12 mm tape prints about 9 mm across.
#let tape(label) = pad(x: 2mm, grid(
  columns: (9mm, 1fr), rows: 100%, column-gutter: 2mm, align: horizon,
  code(label, 9mm),
  stack(spacing: 0.9mm, line-of(7.5pt, 700, label.number + "  " + clipped(label.size)), ..(
    if label.stop != "" { (stop(10pt, label),) } else {
      (line-of(5.5pt, 400, label.calibrated), line-of(6.5pt, 700, label.due + "  " + label.status))
    }
  )),
))
#if d.format == "a4" {
  set page(paper: "a4", margin: (x: 0mm, top: 4.5mm, bottom: 4mm))
  grid(columns: (70mm,) * 3, rows: 36mm, inset: (x: 2mm), ..d.labels.map(large))
} else {
  let on-tape = d.format == "tape-12"
  set page(width: if on-tape { 50mm } else { 62mm }, height: if on-tape { 12mm } else { 29mm }, margin: 0mm)
  d.labels.map(if on-tape { tape } else { large }).join(pagebreak())
}
