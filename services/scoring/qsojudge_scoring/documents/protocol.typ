#import "style.typ": *
#show: styled

#set document(title: data.title + ": " + data.contest)
#set text(size: 10pt)
#set par(leading: 0.5em)
#set page(
  paper: "a4",
  flipped: data.wide,
  // The wider margin is for binding.
  margin: if data.wide { (x: 10mm, top: 20mm, bottom: 18mm) } else { (left: 20mm, right: 10mm, top: 20mm, bottom: 22mm) },
  header: context if here().page() > 1 { text(8pt, muted, data.title + ": " + data.contest + ", " + data.dates) },
  footer: context text(8pt, muted, grid(
    columns: (1fr, auto),
    (data.edition, data.caution).filter(it => it != none).join(" · "), counter(page).display("1 / 1", both: true),
  )),
)
#show heading: set text(fill: accent, weight: "semibold")
#show heading.where(level: 1): set text(13pt)
#show heading.where(level: 1): set block(above: 8mm, below: 3.5mm)
#show heading.where(level: 2): set text(10.5pt, fill: black)
#show heading.where(level: 2): set block(above: 5.5mm, below: 2.2mm)

#let widths = (place: 10.5mm, call: 20mm, number: 16mm, year: 16mm, rank: 21mm, short: 38mm, text: 1fr, prose: 1.5fr)
#let aligns = (place: center, year: center, rank: center, number: right)

#let cell(value, column) = {
  if value == none { return if column.kind == "place" [—] else [] }
  if column.kind != "call" { return str(value) }
  // A call such as OH0/UA9AAA/QRP is wider than its column.
  call-sign(if value.len() > 8 { value.clusters().join(sym.zws) } else { value })
}

// A station's own cells span the lines of its sportsmen.
#let lines-of(row, columns) = {
  let people = calc.max(1, ..row.filter(value => type(value) == array).map(array.len))
  // Only a row that might be taller than a page may be split between pages.
  let long = people > 6 or row.any(value => type(value) == str and (value.len() > 600 or value.split("\n").len() > 10))
  for at in range(people) {
    for (value, column) in row.zip(columns) {
      if type(value) == array { (table.cell(breakable: long, cell(value.at(at), column)),) } else if at == 0 {
        (table.cell(breakable: long, rowspan: people, cell(value, column)),)
      }
    }
  }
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
    ..rows.map(row => lines-of(row, columns)).flatten(),
  )
}

#let facts(pairs) = block(width: 100%, stroke: (y: 0.6pt + accent), inset: (y: 3.5mm), grid(
  columns: (auto, 1fr),
  column-gutter: 6mm,
  row-gutter: 2.2mm,
  ..pairs.map(((name, value)) => (text(muted, name), value)).flatten(),
))

#align(center, {
  if data.organiser != none { block(below: 8mm, text(11pt, data.organiser)) }
  block(below: 6mm, spaced(data.title, size: 24pt, fill: accent, tracking: 0.18em))
  block(below: 4mm, width: 88%, text(14pt, weight: "semibold", data.contest))
  block(below: 3mm, text(11pt, data.dates))
  block(below: 6mm, text(style: "italic", fill: muted, data.edition))
})
#facts(data.facts)

#for (at, section) in data.sections.enumerate(start: 1) {
  heading(numbering: "1.", section.title)
  for each in section.blocks {
    if each.title != none { heading(level: 2, each.title) }
    if each.subtitle != none { block(sticky: true, below: 2.2mm, text(9pt, muted, each.subtitle)) }
    listing(section.columns, each.rows)
  }
  if section.note != none { block(sticky: at == data.sections.len(), section.note) }
}

// On a page of their own, signatures would vouch for nothing, so they and the totals are never parted.
#block(above: 8mm, breakable: false, {
  heading(numbering: "1.", data.totals_title)
  facts(data.totals)
  grid(
    columns: (1fr, 28mm),
    column-gutter: 4mm,
    align: (top, horizon),
    grid(
      columns: (1fr, 35mm, 1.5fr),
      column-gutter: 4mm,
      align: bottom,
      inset: (top: 7mm),
      ..data.signers.map(((position, name)) => (position, line(length: 100%, stroke: 0.4pt), name)).flatten(),
    ),
    circle(radius: 14mm, stroke: (paint: luma(170), thickness: 0.4pt, dash: "dotted"), align(center + horizon, data.seal)),
  )
})
