// The PDF proposal. engine/proposal/pdf.py gives it all its words and shapes as JSON.
// Import no package here: that would use the network.

#let data = json(bytes(sys.inputs.content))
#let fields = data.fields
#let unit = 10pt * float(sys.inputs.scale) // sizes are in em, so that a document can be fitted to its pages

#let firm = rgb(data.colour)
#let is-pale = oklab(firm).components().at(0) > 68%
#let accent = if is-pale { firm.darken(50%) } else { firm } // for words on white
#let on-firm = if is-pale { black } else { white }
#let tint = firm.lighten(90%)
#let (ink, muted, faint) = (rgb("1d2733"), rgb("566270"), rgb("d5dbe2"))
#let (top-margin, bottom-margin, side-margin) = (15mm, 18mm, 16mm)
#let text-width = 210mm - 2 * side-margin

#let clipped(words, most) = {
  let letters = words.replace("\n", " ").clusters()
  if letters.len() > most { letters.slice(0, most).join() + "…" } else { letters.join(default: "") }
}

#set document(title: fields.project, author: fields.firm_name)
#set text(font: "Sarabun", overhang: false, size: unit, fill: ink, lang: data.language, top-edge: 0.8em, bottom-edge: -0.2em, hyphenate: false)
// Typst's Thai word breaker does not know these.
#show regex("แบตเตอรี่|อินเวอร์เตอร์|โซลาร์|จำกัด|มหาชน"): box
#set par(leading: 0.38em, spacing: 0.7em)
#set list(spacing: 0.6em)
#set page(
  paper: "a4",
  margin: (x: side-margin, top: top-margin, bottom: bottom-margin),
  footer: context text(8pt, muted)[
    #clipped(fields.firm_name, 60) #h(1em) #clipped(fields.quote_number, 30)
    #h(1fr) #counter(page).display("1 / 1", both: true)
  ],
)

// Words

#let note(words) = if words != "" { block(above: 0.6em, text(0.85em, muted, words)) }
#let subheading(words) = if words != "" {
  block(above: 1.1em, below: 0.55em, sticky: true, text(1.1em, accent, weight: "bold", words))
}
#let lead(words) = block(fill: tint, inset: 0.9em, radius: 3pt, width: 100%, text(1.25em, weight: "bold", words))
#let picture(item, ..size) = image(bytes(item.svg), format: "svg", fit: "contain", ..size)

#let letterhead(title) = {
  let lines = (fields.firm_address, fields.firm_contact, fields.firm_tax_id).filter(line => line != "")
  let name = {
    text(1.3em, accent, weight: "bold", fields.firm_name)
    for line in lines { linebreak() + text(0.85em, muted, line) }
  }
  let logo = if data.logo != none { box(width: 50mm, height: 17mm, align(left, layout(room => {
    let natural = measure(picture(data.logo, height: room.height))
    if natural.width > room.width { picture(data.logo, width: room.width) } else { picture(data.logo, height: room.height) }
  }))) }
  grid(columns: (auto, 1fr), gutter: 1em, align: (left, right + horizon), logo, name)
  block(above: 0.6em, below: 1.2em, line(length: 100%, stroke: 1.5pt + firm))
  let pairs(names) = grid(
    columns: (auto, 1fr), column-gutter: 0.8em, row-gutter: 0.4em,
    ..for name in names.filter(name => fields.at(name) != "") {
      (text(muted, fields.at(name + "_label", default: "")), fields.at(name))
    },
  )
  grid(
    columns: (1fr, 30%), column-gutter: 1.5em, row-gutter: 0.7em,
    grid.cell(colspan: 2, text(2em, accent, weight: "bold", title)),
    pairs(("customer", "address", "customer_tax_id", "project")),
    pairs(("quote_number", "date", "valid_until")),
  )
  v(0.3em)
}

// Tables

#let ruled(headings, rows, widths, aligns, has-total: false) = table(
  columns: widths,
  align: (x, y) => aligns.at(x) + if y == 0 and headings != () { horizon } else { top },
  inset: (x: 0.45em, y: 0.27em),
  stroke: (x, y) => (bottom: 0.4pt + faint),
  fill: (x, y) => if y == 0 and headings != () { firm },
  ..if headings != () { (table.header(..headings.map(words => text(0.92em, on-firm, weight: "bold", words))),) },
  ..rows.enumerate().map(((at, row)) => {
    if has-total and at == rows.len() - 1 { row.map(words => table.cell(fill: tint, strong(words))) } else { row }
  }).flatten(),
)

#let plain-table(item) = if item.rows != () {
  let count = item.numeric.len()
  let longest(column) = calc.max(..item.rows.map(row => row.at(column).clusters().len()))
  let widths = range(count).map(column => {
    if item.headings == () and item.numeric.at(column) { auto } else { calc.clamp(longest(column) + 3, 13, 42) * 1fr }
  })
  if item.headings == () and item.numeric == (false, false) { widths = (2fr, 3fr) }
  let size = if count > 5 { 0.88 * unit } else { 0.95 * unit }
  if count > 8 { // each column takes only what its figures or its heading's longest word need, and the type shrinks to fit
    let longest-word(column) = calc.max(..item.headings.at(column, default: "").split(regex("[ \u{200b}]")).map(word => word.clusters().len()))
    let letters = range(count).map(column => calc.max(longest(column), longest-word(column)) + 2)
    widths = letters.map(each => each * 1fr)
    size = calc.min(0.8 * unit, text-width / (0.52 * letters.sum()))
  }
  block(above: 1.1em, breakable: item.rows.len() > 27 or item.rows.flatten().map(words => words.clusters().len()).sum() > 1800, {
    subheading(item.title)
    set text(size)
    let aligns = item.numeric.map(numeric => if numeric { right } else { left })
    block(sticky: item.note != "", ruled(item.headings, item.rows, widths, aligns, has-total: item.has_total))
    note(item.note)
  })
}

#let prices(item) = {
  set text(0.95em)
  let widths = (auto, 1fr, auto, if item.rows.any(row => row.at(3).clusters().len() > 9) { 7em } else { auto }, auto, auto)
  block(below: 0.3em, ruled(item.headings, item.rows, widths, (right, left, right, left, right, right)))
  let (..parts, total) = item.totals
  block(breakable: false, above: 0pt, grid(
    columns: (1fr, auto, auto), align: (left + horizon, right + horizon, right + horizon), inset: (x: 0.45em, y: 0.3em),
    ..parts.map(pair => (none, ..pair)).flatten(),
    ..("(" + item.words + ")", ..total.map(words => text(1.1em, strong(words)))).map(cell => grid.cell(fill: tint, inset: 0.45em, cell)),
  ))
}

#let signatures(item) = block(breakable: false, above: 1em, grid(
  columns: (1fr, 1fr), column-gutter: 3em, align: center,
  ..item.sides.map(side => {
    v(3em)
    line(length: 100%, stroke: (paint: muted, thickness: 0.5pt, dash: "dotted"))
    side.split(" ").map(box).join(" ") // or a Thai name may be broken inside a word
    note(item.note)
  }),
))

// Figures

#let on-one-line(words) = layout(room => {
  let factor = calc.min(1, 0.99 * room.width / measure(words).width)
  text(1em * factor, box(words))
})

#let cards(item) = {
  let across = if item.cards.len() == 4 { 2 } else { item.cards.len() }
  block(above: 1em, below: 1em, grid(
    columns: (1fr,) * across, gutter: 0.6em, inset: 0.8em, stroke: 0.6pt + faint,
    ..item.cards.map(((label, figure, remark)) => {
      text(muted, label)
      block(above: 0.5em, below: 0em, text(if across > 2 { 1.6em } else { 1.9em }, accent, on-one-line(strong(figure))))
      note(remark)
    }),
  ))
}

#let comparison(item) = {
  subheading(item.title)
  grid(
    columns: (24%, 1fr), column-gutter: 0.8em, row-gutter: 0.6em, align: horizon,
    ..item.bars.zip((muted.lighten(45%), firm)).map((((label, share, words), colour)) => (
      label,
      grid(
        columns: (share * 52%, 1fr), column-gutter: 0.7em, align: horizon,
        rect(width: 100%, height: 2.5em, radius: 2pt, fill: colour),
        text(1.6em, on-one-line(strong(words))),
      ),
    )).flatten(),
  )
}

// Drawings. Each fills the room that it is given.

#let titled(title, drawing, keys: ()) = grid(
  rows: (auto, 1fr), columns: 100%, row-gutter: 0.8em,
  {
    text(1.1em, accent, weight: "bold", title)
    for (label, colour) in keys { h(1.2em) + box(square(size: 0.65em, fill: rgb(colour))) + text(0.85em, " " + label) }
  },
  layout(drawing),
)

#let centred(x, y, body) = place(dx: x - 5em, dy: y, box(width: 10em, align(center, body)))

#let chart(item) = titled(item.title, keys: item.keys, room => {
  let small(words) = text(0.8em, muted, words)
  let gutter = calc.max(..item.y_ticks.map(tick => measure(small(tick.at(1))).width)) + 5pt
  let (wide, tall) = (room.width - gutter - 6pt, room.height - unit * if item.x_label == "" { 1.4 } else { 2.5 })
  let x(share) = gutter + share * wide
  let y(share) = (1 - share) * tall
  block(width: room.width, height: room.height, {
    let stride = if tall / item.y_ticks.len() < 1.1 * unit { 2 } else { 1 }
    let zero = item.y_ticks.position(tick => tick.at(2))
    for (at, (share, words, is-zero)) in item.y_ticks.enumerate() {
      if calc.rem(at - if zero == none { 0 } else { zero }, stride) != 0 { continue }
      place(line(start: (x(0), y(share)), end: (x(1), y(share)), stroke: if is-zero { 0.6pt + muted } else { 0.4pt + faint }))
      place(dy: y(share) - 0.4em, box(width: gutter - 4pt, align(right, box(small(words)))))
    }
    for (share, words) in item.x_ticks { centred(x(share), tall + 0.35em, small(words)) }
    centred(x(0.5), tall + 1.5em, box(width: wide, small(item.x_label)))
    for (start, width, low, high, colour) in item.bars {
      place(dx: x(start), dy: y(high), rect(width: width * wide, height: (high - low) * tall, fill: rgb(colour)))
    }
    for (points, colour) in item.lines {
      let (first, ..rest) = points.map(((across, up)) => (x(across), y(up)))
      let stroke = (paint: rgb(colour), thickness: if points.len() > 100 { 0.9pt } else { 1.6pt }, join: "round")
      place(curve(stroke: stroke, curve.move(first), ..rest.map(curve.line)))
    }
    for (at, (share, words)) in item.marks.enumerate() {
      place(line(start: (x(share), y(0)), end: (x(share), y(1)), stroke: (paint: muted, thickness: 0.6pt, dash: "dashed")))
      place(dx: x(share) + 3pt, dy: at * 1.1em + 2pt, small(words))
    }
  })
})

#let flows(item) = titled(item.title, room => {
  let (start, end) = (room.width * 0.2, room.width * 0.72)
  let middle = (start + end) / 2
  let y(share) = share * room.height
  block(width: room.width, height: room.height, {
    for (from, to, thick, colour, share) in item.bands {
      place(curve(
        fill: rgb(colour).lighten(35%),
        curve.move((start, y(from))),
        curve.cubic((middle, y(from)), (middle, y(to)), (end, y(to))),
        curve.line((end, y(to + thick))),
        curve.cubic((middle, y(to + thick)), (middle, y(from + thick)), (start, y(from + thick))),
        curve.close(mode: "straight"),
      ))
      if y(thick) > 1.1 * unit { centred(end - 2em, y(to + thick / 2) - 0.5em, strong(share)) }
    }
    for (nodes, at, label-at, room-for-label, side) in (
      (item.sources, start - 4pt, 0pt, start - 10pt, right),
      (item.uses, end, end + 10pt, room.width - end - 10pt, left),
    ) {
      for (from, thick, name, amount) in nodes {
        place(dx: at, dy: y(from), rect(width: 4pt, height: y(thick), fill: ink))
        let words = if y(thick) > 1.5 * unit { strong(name) + linebreak() } else { strong(name) + " " } + text(0.85em, muted, box(amount))
        place(dx: label-at, dy: y(from + thick / 2) - 2em, box(width: room-for-label, height: 4em, align(side + horizon, words)))
      }
    }
  })
})

#let drawings = (
  chart: chart,
  flows: flows,
  picture: item => titled(item.title, room => picture(item, width: room.width, height: room.height)),
)

#let set-block(item) = {
  if item.kind in drawings {
    block(above: 1.2em, breakable: false, width: 100%, height: 15.5em, drawings.at(item.kind)(item))
  } else if item.kind == "beside" {
    block(above: 1.1em, grid(columns: (3fr, 2fr).slice(0, item.blocks.len()), column-gutter: 2em, ..item.blocks.map(set-block)))
  } else if "text" in item {
    (lead: lead, heading: subheading, text: par, bullet: list.item, note: note).at(item.kind)(item.text)
  } else {
    (table: plain-table, prices: prices, cards: cards, comparison: comparison, signatures: signatures).at(item.kind)(item)
  }
}

// Pages

// Where something that was marked lies: its page, and how much of that page is above it.
#let place-of(mark) = {
  let at = locate(mark).position()
  (page: at.page, filled: (at.y - top-margin) / (297mm - top-margin - bottom-margin))
}
#let signed-at() = place-of(<signed>) + (spills: place-of(<signed>).page > place-of(<quotation>).page)

// Always one whole page. Its drawings share the room that the words leave, and too many words shrink it.
#let first-page(section) = {
  set text(10pt)
  layout(room => {
    let drawn = section.blocks.filter(item => item.kind in drawings)
    let notes = section.blocks.filter(item => item.kind == "note")
    let above = block(width: room.width, {
      letterhead(fields.title)
      section.blocks.filter(item => item not in drawn + notes).map(set-block).join()
    })
    let below = block(width: room.width, notes.map(set-block).join())
    let gap = 12pt
    let words = measure(above).height + measure(below).height + gap * (drawn.len() + 1)
    let left-over = calc.max(40mm * drawn.len(), calc.min(room.height - words - 1pt, 120mm * drawn.len()))
    let weights = drawn.map(item => if item.kind == "picture" { 1.7 } else { 1 })
    let whole = block(breakable: false, width: room.width, stack(
      spacing: gap,
      above,
      ..drawn.zip(weights).map(((item, weight)) => {
        block(width: 100%, height: left-over * weight / weights.sum(), drawings.at(item.kind)(item))
      }),
      below,
    ))
    scale(calc.min(1, (room.height - 1pt) / (words + left-over)) * 100%, reflow: true, whole)
  })
}

// What follows starts a new page, unless that would leave the signatures on a nearly empty one.
#let quotation(section, is-last) = {
  block[#metadata(none) <quotation> #letterhead(section.title)]
  let (..body, last-words, to-sign) = section.blocks
  body.map(set-block).join()
  if last-words.kind == "text" { block(sticky: true, set-block(last-words)) } else { set-block(last-words) }
  block(breakable: false, above: 1em)[#set-block(to-sign) #metadata(none) <signed>]
  if not is-last { context if not signed-at().spills or signed-at().filled > 0.45 { pagebreak(weak: true) } }
}

#let evidence(section) = {
  let (first, ..others) = section.blocks
  let repeats = first.kind == "table" and first.title.starts-with(section.title)
  let title = if repeats { first.title } else { section.title }
  block(above: 1.8em, below: 0.7em, sticky: true, text(1.6em, accent, weight: "bold", title))
  (if repeats { first + (title: "") } else { first }, ..others).map(set-block).join()
}

#for (at, section) in data.sections.enumerate() {
  let is-last = at == data.sections.len() - 1
  if section.key == "offer" {
    first-page(section)
    if not is-last { pagebreak(weak: true) }
  } else if section.key == "quotation" {
    quotation(section, is-last)
  } else if section.key == "settings" and at > 0 {
    block(above: 0pt)[#metadata(none) <last>]
    pagebreak(weak: true)
    letterhead(section.title)
    section.blocks.map(set-block).join()
  } else {
    if at == 0 { letterhead(fields.title) }
    evidence(section)
  }
}
#block(above: 0pt)[#metadata(none) <last>]
#context [#metadata((lasts: query(<last>).map(mark => place-of(mark.location())), signed: if query(<signed>) != () { signed-at() })) <ends>]
