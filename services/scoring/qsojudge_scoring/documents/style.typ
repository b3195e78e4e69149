// What the protocol and diplomas share.

#let data = json(bytes(sys.inputs.data))
#let accent = rgb("#1b3a6b")
#let muted = luma(90)

#let styled(body) = {
  set text(font: "Libertinus Serif", lang: sys.inputs.language, hyphenate: false, number-type: "lining")
  body
}

#let spaced(words, tracking: 0.12em, ..style) = text(tracking: tracking, ..style, upper(words))

// A slashed zero cannot be taken for the letter O.
#let call-sign(call, ..style) = text(slashed-zero: true, weight: "semibold", ..style, call)
