// The diploma's border, emblem and seal, all drawn from radio waves, a page each.

#import "style.typ": accent

#let tint = accent.lighten(45%)

// A sine wave along the x axis, one Bézier curve to each half of a period.
#let wave(length, halves, height, stroke) = {
  let step = length / halves
  place(curve(
    stroke: stroke,
    ..range(halves).map(at => {
      let (x, y) = (at * step, height * 4 / 3 * if calc.even(at) { 1 } else { -1 })
      curve.cubic((x + 0.42 * step, y), (x + 0.58 * step, y), (x + step, 0mm))
    }),
  ))
}

#let ring(radius, ..style) = place(dx: -radius, dy: -radius, circle(radius: radius, ..style))

#let border(width, height) = {
  let (edge, band) = (10mm, 9mm)
  let frame(inset, stroke) = place(dx: inset, dy: inset, rect(
    width: width - 2 * inset,
    height: height - 2 * inset,
    stroke: stroke,
  ))
  let middle = edge + band / 2
  let braid(side) = {
    let length = side - 2 * (edge + band)
    let halves = int(calc.round(length / 11mm))
    for sign in (1, -1) {
      wave(length, halves, sign * 3.3mm, 0.6pt + accent)
      for size in (2.3mm, 1.3mm) { wave(length, halves, sign * size, 0.35pt + tint) }
    }
  }
  set align(top + left)
  frame(edge - 1.3mm, 1.8pt + accent)
  frame(edge, 0.4pt + accent)
  frame(edge + band, 0.4pt + accent)
  frame(edge + band + 1.2mm, 0.9pt + accent)
  for y in (middle, height - middle) { place(dx: edge + band, dy: y, braid(width)) }
  for x in (middle, width - middle) {
    place(dx: x, dy: edge + band, rotate(90deg, origin: top + left, braid(height)))
    for y in (middle, height - middle) {
      place(dx: x, dy: y, {
        place(dx: -band / 2, dy: -band / 2, square(size: band, fill: accent))
        for radius in (3.2mm, 2mm) { ring(radius, stroke: 0.5pt + white) }
        ring(0.8mm, fill: white)
      })
    }
  }
}

// A lattice mast on the air.
#let mast = box(width: 24mm, height: 19mm, align(top + left, place(dx: 12mm, dy: 6mm, {
  let leg(side, y) = (side * y * 0.27, y)
  let lines(stroke, first, ..rest) = place(curve(stroke: stroke, curve.move(first), ..rest.pos().map(curve.line)))
  ring(1mm, fill: accent)
  lines(0.9pt + accent, leg(-1, 13mm), (0mm, 0mm), leg(1, 13mm))
  for side in (1, -1) {
    lines(0.45pt + accent, leg(side, 4mm), leg(-side, 6.2mm), leg(side, 9.2mm), leg(-side, 13mm))
    for (r, weight) in ((3.2mm, 0.9pt), (5.6mm, 0.7pt), (8mm, 0.5pt)) {
      place(curve(
        stroke: (paint: accent, thickness: weight, cap: "round"),
        curve.move((side * 0.77 * r, -0.64 * r)),
        curve.cubic((side * 1.08 * r, -0.27 * r), (side * 1.08 * r, 0.27 * r), (side * 0.77 * r, 0.64 * r)),
      ))
    }
  }
})))

#let divider = box(width: 70mm, height: 4mm, align(top + left, place(dy: 2mm, {
  for x in (0mm, 44mm) { place(dx: x, line(length: 26mm, stroke: 0.5pt + accent)) }
  for (at, height) in (0.6mm, -1.3mm, 2mm, -2mm, 1.3mm, -0.6mm).enumerate() {
    place(dx: 26mm + at * 3mm, wave(3mm, 1, height, 0.5pt + accent))
  }
})))

// Waves wound round a circle, as on a banknote.
#let rosette = {
  let petals = 18
  let at(radius, turn) = (radius * calc.sin(turn * 360deg / petals), radius * calc.cos(turn * 360deg / petals))
  for shift in (0, 1 / 3, 2 / 3) {
    place(curve(
      stroke: 0.4pt + accent,
      curve.move(at(17mm, shift)),
      ..range(2 * petals).map(half => {
        let (turn, reach) = (shift + half / 2, if calc.even(half) { 19.8mm } else { 14.4mm })
        curve.cubic(at(reach, turn + 0.2), at(reach, turn + 0.3), at(17mm, turn + 0.5))
      }),
    ))
  }
  ring(14.2mm, fill: accent)
  ring(13.1mm, stroke: 0.4pt + white)
}

#set page(margin: 0mm, fill: none)
#page(paper: "a4", place(top + left, border(210mm, 297mm)))
#page(width: 24mm, height: 20mm, mast)
#page(width: 70mm, height: 5mm, place(dy: 0.5mm, divider))
#page(width: 39mm, height: 39mm, place(dx: 50%, dy: 50%, rosette))
