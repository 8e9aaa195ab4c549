// Sets the tree that layout.ts makes. Users' text arrives as JSON strings, and is never evaluated.
#let data = json(bytes(sys.inputs.document))
#let colour = data.palette.pairs().map(((name, value)) => (name, rgb(value))).to-dict()
#let (page-width, page-height) = (480, 600)

#set document(title: data.title, keywords: data.provenance, date: none)
#set text(font: data.sans, fallback: false, size: 9.5pt, fill: colour.ink, ligatures: false, hyphenate: false)
#set par(leading: 0.65em, spacing: 1.1em, linebreaks: "simple")
#set list(indent: 0.4em, spacing: 0.85em, marker: [•])
#set page(
  paper: "a4",
  margin: (x: 57.6pt, top: 60pt, bottom: 70pt),
  fill: colour.paper,
  footer: context text(8pt, fill: colour.muted)[#data.title #h(1fr) #counter(page).display()],
)

#show raw: set text(font: data.mono, size: 8pt)
#show link: set text(fill: colour.accent)
#show heading: set block(above: 1.7em, below: 0.9em)
#show heading: set text(10pt)
#show heading.where(level: 2): set text(11.5pt)
#show heading.where(level: 1): set text(15pt, fill: colour.accent)
#show outline.entry.where(level: 1): set block(above: 1em)
#show outline.entry.where(level: 1): set text(weight: "bold")
#set outline.entry(fill: text(fill: colour.line, repeat(gap: 0.2em)[.]))

#let figure-of(piece) = {
  let unit = calc.min(0.85, page-width / piece.width, page-height / piece.height) * 1pt
  let (width, height) = (piece.width * unit, piece.height * unit)
  align(center, block(width: width, height: height, above: 1.4em, below: 1.4em, breakable: false, {
    place(top + left, image(bytes(piece.svg), format: "svg", width: width, height: height))
    for label in piece.labels {
      let weight = if label.isBold { "bold" } else { "regular" }
      let words = text(0.94 * label.size * unit, fill: rgb(label.colour), weight: weight, top-edge: "baseline", label.text)
      place(top + left, dx: label.x * unit, dy: label.y * unit, box(width: 2 * width, align(left, words)))
    }
  }))
}

#let code-block(code) = block(
  width: 100%,
  inset: 8pt,
  radius: 3pt,
  fill: colour.panel,
  stroke: 0.5pt + colour.line,
  breakable: code.split("\n").len() > 20,
  {
    show regex("[!-~]{80}"): run => run + sym.zws
    raw(code, block: true)
  },
)

#let set-all(pieces) = for piece in pieces {
  if type(piece) == str {
    piece
    continue
  }
  let tag = piece.tag
  let body = [#set-all(if tag in ("ul", "ol") { () } else { piece.at("children", default: ()) })]
  if tag == "code" { text(font: data.mono, size: 0.9em, body) }
  else if tag == "p" {
    // A line that introduces a table or code stays on its page.
    let last = piece.children.at(-1, default: "")
    if type(last) == str and last.ends-with(":") { block(sticky: true, par(body)) } else { par(body) }
  }
  else if tag == "strong" { strong(body) }
  else if tag == "em" { emph(body) }
  else if tag == "s" { strike(body) }
  else if tag == "a" { link(piece.href, body) }
  else if tag == "wbr" { box() }
  else if tag == "br" { linebreak() }
  else if tag == "hr" { line(length: 100%, stroke: 0.5pt + colour.line) }
  else if tag == "pre" { code-block(piece.text) }
  else if tag == "figure" { figure-of(piece) }
  else if tag == "blockquote" { block(width: 100%, inset: 8pt, fill: colour.panel, stroke: (left: 2pt + colour.accent), body) }
  else if tag == "ul" { list(..piece.children.map(item => [#set-all(item.children)])) }
  else if tag == "ol" { enum(start: piece.at("start", default: 1), ..piece.children.map(item => [#set-all(item.children)])) }
  else if tag == "table" {
    set text(8.5pt)
    table(
      columns: piece.columns.map(share => share * 1fr),
      inset: (x: 5pt, y: 5pt),
      stroke: (x: none, top: none, bottom: 0.5pt + colour.line),
      table.header(..piece.head.map(cell => table.cell(fill: colour.panel, strong[#set-all(cell)]))),
      ..piece.cells.map(cell => [#set-all(cell)]),
    )
  }
  else { heading(level: calc.max(1, int(tag.at(1)) - 1), body) }
}

#heading(outlined: false, bookmarked: true, text(24pt, fill: colour.ink, data.title))
#text(8.5pt, fill: colour.muted, data.provenance)

#outline(title: "Contents", depth: 2, indent: 1.2em)
// Long contents get their page to themselves.
#if data.pieces.filter(piece => piece.tag in ("h2", "h3")).len() > 20 { pagebreak() }

#set-all(data.pieces)
