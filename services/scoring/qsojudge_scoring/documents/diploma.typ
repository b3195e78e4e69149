#import "style.typ": *
#show: styled

// A picture is stored once, where curves would be drawn anew on every page.
#let (border, mast, divider, rosette) = {
  let drawn = bytes(json(bytes(sys.inputs.pictures)))
  range(4).map(at => image(drawn, format: "pdf", page: at + 1))
}
#let seal(body) = box(width: 39mm, height: 39mm, rosette + place(center + horizon, text(white, body)))

#set document(title: data.contest)
#set page(paper: "a4", margin: 0mm, background: border)
#set par(leading: 0.5em)

#let measure-width = 150mm

// A part of the page. What is too long for it is set smaller, so that a diploma is always one page.
#let part(y, height, body, at: horizon) = place(top + center, dy: y, block(width: measure-width, height: height, {
  let set-at(zoom) = block(width: measure-width * zoom, align(center + top, body))
  let zoom = 1
  while measure(set-at(zoom)).height > height * zoom { zoom *= 1.12 }
  place(center + at, if zoom == 1 { set-at(1) } else { scale(100% / zoom, reflow: true, set-at(zoom)) })
}))

#let lines(gap, ..items) = stack(spacing: gap, ..items.pos().filter(item => item != none))
#let given(value, style) = if value not in (none, ()) { style(value) }

// On one line, however long it is.
#let unbroken(body) = {
  let width = measure(body).width
  let whole = box(width: width + 1pt, body)
  if width <= measure-width { block(whole) } else { scale(measure-width / width * 100%, reflow: true, whole) }
}

// Two lines of about the same length, and not a full line with one word under it.
#let balanced(body) = {
  let width = measure(body).width
  block(width: if width > measure-width { calc.min(measure-width, 0.68 * width) } else { auto }, body)
}

#let stamp(words) = {
  let ink = rgb("#a3202a")
  box(stroke: 0.8pt + ink, fill: white, inset: (x: 3mm, y: 2mm), text(12pt, ink, weight: "semibold", words))
}

#let signatures = {
  let across = if data.signers.len() in (2, 4) { 2 } else { 3 }
  lines(4mm, ..data.signers.chunks(across).map(row => grid(
    columns: (if across == 2 { 58mm } else { 45mm },) * row.len(),
    column-gutter: if across == 2 { 20mm } else { 6mm },
    ..row.map(((position, name)) => lines(
      1.8mm,
      box(height: 9mm),
      line(length: 100%, stroke: 0.4pt + accent),
      text(10pt, style: "italic", fill: muted, position),
      text(10.5pt, name),
    )),
  )))
}

// In one context, what all pages share is measured once.
#context for each in data.pages {
  pagebreak(weak: true)
  part(28mm, 30mm, lines(3.5mm, mast, given(data.organiser, it => spaced(it, size: 10.5pt, fill: accent))))
  part(60mm, 23mm, lines(4mm, balanced(text(17pt, data.contest)), text(12pt, style: "italic", fill: muted, data.dates)))
  part(88mm, 27mm, lines(
    5.5mm,
    unbroken(spaced(each.kind, size: if each.kind.clusters().len() > 7 { 46pt } else { 58pt }, fill: accent)),
    divider,
  ))
  part(118mm, 58mm, lines(
    6mm,
    text(14pt, style: "italic", fill: muted, each.given),
    given(each.call, it => unbroken(call-sign(it, size: 44pt, tracking: 0.05em))),
    given(each.team, it => text(28pt, weight: "semibold", it)),
    given(each.members, it => if each.team == none {
      text(if it.len() == 1 { 19pt } else { 15pt }, it.join(if it.len() > 4 { ", " } else { "\n" }))
    } else { text(13pt, slashed-zero: true, it.join(" · ")) }),
    if each.home != none or each.coaches != none {
      lines(2.8mm, given(each.home, it => text(13pt, it)), given(each.coaches, it => text(12pt, style: "italic", it)))
    },
  ))
  part(179mm, 66mm, lines(
    4mm,
    seal(if each.place == none { text(12pt, style: "italic", each.merit) } else {
      let size = if each.place.len() > 4 { 20pt } else { 28pt }
      lines(2.2mm, text(size, weight: "semibold", each.place), spaced(each.merit, size: 8pt))
    }),
    given(each.titles, it => spaced(it.join("\n"), size: 13pt, fill: accent, weight: "semibold", tracking: 0.07em)),
    text(14pt, each.standing),
    text(12pt, fill: muted, each.score),
  ))
  part(245mm, 23mm, signatures, at: bottom)
  if data.caveat != none { part(16mm, 9mm, stamp(data.caveat)) }
}
