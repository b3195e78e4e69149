#import "style.typ": *
#show: styled

#set document(title: data.title + ": " + data.contest)
#set text(size: 10pt)
#set par(leading: 0.5em)
#set page(
  paper: "a4",
  margin: (left: 20mm, right: 10mm, top: 18mm, bottom: 22mm),
  footer: context text(8pt, muted, grid(
    columns: (1fr, auto),
    data.edition, counter(page).display("1 / 1", both: true),
  )),
)
#show heading: set text(fill: accent, weight: "semibold")
#show heading.where(level: 1): set text(13pt)
#show heading.where(level: 1): set block(above: 8mm, below: 3.5mm)
#show heading.where(level: 2): set text(10.5pt, fill: black)
#show heading.where(level: 2): set block(above: 5.5mm, below: 2.2mm)

#let widths = (place: 10.5mm, call: 20mm, number: 16mm, short: 27mm, text: 1fr, prose: 1.5fr)
#let aligns = (place: center, number: right)

#let cell(value, column) = {
  if value == none { return if column.kind == "place" [—] else [] }
  if column.kind != "call" { return str(value) }
  // A call such as OH0/UA9AAA/QRP is wider than its column.
  call-sign(if value.len() > 8 { value.clusters().join(sym.zws) } else { value })
}

#let listing(columns, rows) = {
  set text(9pt, number-width: "tabular")
  table(
    columns: columns.map(column => widths.at(column.kind)),
    align: (x, y) => aligns.at(columns.at(x).kind, default: left) + if y == 0 { horizon } else { top },
    inset: (x: 1.3mm, y: 1.5mm),
    stroke: (x, y) => (bottom: if y == 0 { 0.6pt + accent } else { 0.3pt + luma(195) }),
    fill: (x, y) => if y == 0 { accent.lighten(92%) },
    table.header(..columns.map(column => text(8pt, accent, weight: "semibold", column.name))),
    ..rows
      .map(row => {
        // Only a row that might be taller than a page may be split between pages.
        let long = row.any(value => type(value) == str and (value.len() > 600 or value.split("\n").len() > 10))
        row.zip(columns).map(((value, column)) => table.cell(breakable: long, cell(value, column)))
      })
      .flatten(),
  )
}

#align(center, {
  if data.organiser != none { block(below: 8mm, spaced(data.organiser, size: 9.5pt, fill: muted)) }
  block(below: 6mm, spaced(data.title, size: 24pt, fill: accent, tracking: 0.18em))
  block(below: 4mm, width: 88%, text(14pt, weight: "semibold", data.contest))
  block(below: 3mm, text(11pt, data.dates))
  block(below: 6mm, text(style: "italic", fill: muted, data.edition))
})
#block(width: 100%, stroke: (y: 0.6pt + accent), inset: (y: 3.5mm), grid(
  columns: (auto, 1fr),
  column-gutter: 6mm,
  row-gutter: 2.2mm,
  ..data.facts.map(((name, value)) => (text(muted, name), value)).flatten(),
))

#for (at, section) in data.sections.enumerate(start: 1) {
  heading(numbering: "1.", section.title)
  for each in section.blocks {
    if each.title != none { heading(level: 2, each.title) }
    listing(section.columns, each.rows)
  }
  // Signatures keep some of the text with them: on a page of their own they would vouch for nothing.
  if section.note != none { block(sticky: at == data.sections.len(), section.note) }
}

#block(above: 6mm, breakable: data.signers.len() > 8, grid(
  columns: (1fr, 50mm, 1fr),
  column-gutter: 5mm,
  align: bottom,
  inset: (top: 10mm),
  ..data.signers.map(((position, name)) => (position, line(length: 100%, stroke: 0.4pt), name)).flatten(),
))
