// The look of the article. It uses only the fonts that come with Typst.

#let article(title: none, subtitle: none, author: none, abstract: none, body) = {
  show "F_LB": [_F_#sub[LB]]
  set document(title: title, author: author, date: none)
  set page(paper: "a4", margin: 2cm, numbering: "1")
  set text(font: "Libertinus Serif", size: 10.5pt, lang: "en", region: "gb")
  set par(justify: true, leading: 0.55em, spacing: 0.9em)
  set heading(numbering: "1.1")
  show heading: set block(above: 1.25em, below: 0.7em)
  show heading.where(level: 1): set text(size: 13pt)
  show heading.where(level: 2): set text(size: 11pt)
  set math.equation(numbering: "(1)", supplement: "Equation")
  show raw: set text(size: 8pt)
  // Roman, since "Table 2" is how the paper's table and ours in figures/ are cited.
  set figure(placement: auto, numbering: "I")
  set place(clearance: 1.4em)
  show figure.where(kind: table): set figure.caption(position: top)
  show figure.caption: it => block(width: 100%, align(left, text(size: 9pt)[
    *#it.supplement #context it.counter.display(it.numbering).* #it.body
  ]))
  show bibliography: set text(size: 8.5pt)

  align(center, {
    set par(justify: false)
    text(size: 17pt, weight: "bold", hyphenate: false, title)
    if subtitle != none { block(text(size: 12pt, style: "italic", subtitle)) }
    v(0.2em)
    text(size: 11.5pt, author)
  })
  pad(x: 1cm, y: 0.5em, text(size: 9.5pt)[*Abstract.* #abstract])
  body
}

// The first row is the header. `above` holds cells that span several of its columns.
#let ruled(rows, columns: auto, align: right, above: (), padding: 2.3pt, gap: 5pt) = {
  set text(size: 8.5pt, number-width: "tabular")
  set par(justify: false)
  show regex("k_(pt|dd)"): it => [_k_#sub(it.text.slice(2))]
  table(
    columns: if columns == auto { rows.first().len() } else { columns },
    align: align,
    stroke: none,
    inset: (x: gap, y: padding),
    table.hline(stroke: 0.8pt),
    table.header(..above, ..rows.first().map(strong)),
    table.hline(stroke: 0.4pt),
    ..rows.slice(1).flatten(),
    table.hline(stroke: 0.8pt),
  )
}

#let spanning(count, label) = table.cell(
  colspan: count, align: center, inset: (x: 3pt, y: 0pt),
  block(width: 100%, inset: (y: 2.3pt), stroke: (bottom: 0.4pt), strong(label)),
)

// Ends a caption: the files that hold the same, under the numbers by which they are cited.
#let source(..names) = [From #names.pos().map(raw).join(", ", last: " and ") in `figures/`.]
