// The look of the article. It uses only the fonts that come with Typst.

#let article(title: none, subtitle: none, author: none, abstract: none, body) = {
  set document(title: title, author: author, date: none)
  set page(paper: "a4", margin: (x: 2.3cm, y: 2.3cm), numbering: "1")
  set text(font: "Libertinus Serif", size: 10.5pt, lang: "en", region: "gb")
  set par(justify: true, leading: 0.58em, spacing: 0.95em)
  set heading(numbering: "1.1")
  show heading: set block(above: 1.4em, below: 0.8em)
  show heading.where(level: 1): set text(size: 13pt)
  show heading.where(level: 2): set text(size: 11pt)
  set math.equation(numbering: "(1)", supplement: "Equation")
  show raw: set text(size: 8.5pt)
  set figure(placement: auto)
  set place(clearance: 1.4em)
  show figure.where(kind: table): set figure.caption(position: top)
  show figure.caption: it => block(width: 100%, align(left, text(size: 9.5pt)[
    *#it.supplement #context it.counter.display(it.numbering).* #it.body
  ]))
  show bibliography: set text(size: 9.5pt)

  align(center, {
    set par(justify: false)
    text(size: 17pt, weight: "bold", hyphenate: false, title)
    if subtitle != none { block(text(size: 12pt, style: "italic", subtitle)) }
    v(0.2em)
    text(size: 11.5pt, author)
  })
  pad(x: 1cm, y: 0.5em, text(size: 10pt)[*Abstract.* #abstract])
  body
}

// The first row is the header. `above` holds cells that span several of its columns.
#let ruled(rows, columns: auto, align: right, above: (), padding: 2.8pt) = {
  set text(size: 9pt, number-width: "tabular")
  set par(justify: false)
  show "F_LB": [_F_#sub[LB]]
  table(
    columns: if columns == auto { rows.first().len() } else { columns },
    align: align,
    stroke: none,
    inset: (x: 5pt, y: padding),
    table.hline(stroke: 0.8pt),
    table.header(..above, ..rows.first().map(strong)),
    table.hline(stroke: 0.4pt),
    ..rows.slice(1).flatten(),
    table.hline(stroke: 0.8pt),
  )
}

#let spanning(count, label) = table.cell(
  colspan: count, align: center, stroke: (bottom: 0.4pt), strong(label),
)
