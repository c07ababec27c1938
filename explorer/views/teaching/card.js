// A scene's title, caption and formula. Text stays text, and formulas arrive as outlines.
const SVG = "http://www.w3.org/2000/svg"
const SMALLEST = 0.6 // of the usual size; a caption that is longer still will scroll

const make = (parent, tag, properties = {}) =>
  parent.appendChild(Object.assign(document.createElement(tag), properties))

function drawing({tex, path, box}) {
  const [, top, width, height] = box
  const svg = document.createElementNS(SVG, "svg")
  svg.appendChild(document.createElementNS(SVG, "path")).setAttribute("d", path)
  svg.setAttribute("viewBox", box.join(" "))
  Object.assign(svg, {role: "img", ariaLabel: tex})
  Object.assign(svg.style, {width: `${width / 100}em`, verticalAlign: `${-(top + height) / 100}em`})
  return svg
}

// A line must not break between a formula and the punctuation after it.
function write(caption, pieces) {
  let [paragraph, last] = [make(caption, "p"), null]
  for (const piece of pieces) {
    if (typeof piece !== "string") {
      last = make(paragraph, "span", {className: "inline"})
      last.append(drawing(piece))
      continue
    }
    const [stuck] = last ? piece.match(/^\S*/) : [""]
    last?.append(stuck)
    last = null
    piece.slice(stuck.length).split("\n").forEach((line, i) => {
      if (i) paragraph = make(caption, "p")
      paragraph.append(line)
    })
  }
}

// The choices, the verdict and the two buttons of a challenge. Returns what updates them.
function challengeBox(card, model) {
  const box = make(card, "div", {className: "challenge"})
  const groups = make(box, "div", {className: "choices"})
  const verdict = make(box, "p", {className: "verdict", role: "status"})
  const button = (parent, textContent, message) =>
    make(parent, "button", {textContent, type: "button", onclick: () => model.send_msg(message)})
  const actions = make(box, "div", {className: "actions"})
  const hint = button(actions, "Hint", {action: "hint"})
  button(actions, "Start over", {action: "restart"})
  let [built, options] = [null, []]
  return () => {
    const {groups: offered, picks, met, text, hinting} = model.challenge
    box.hidden = !offered
    if (!offered) return
    if (built !== JSON.stringify(offered)) { // only then, so that a button keeps the focus
      built = JSON.stringify(offered)
      groups.replaceChildren()
      options = offered.flatMap(([group, labels]) => {
        const row = make(groups, "div", {role: "group", ariaLabel: group})
        make(row, "span", {textContent: group})
        return labels.map((label) => [group, label, button(row, label, {group, label})])
      })
    }
    const chosen = new Map(picks)
    for (const [group, label, each] of options) each.ariaPressed = chosen.get(group) === label
    Object.assign(hint, {hidden: hinting == null, ariaPressed: !!hinting})
    verdict.classList.toggle("met", !!met)
    verdict.replaceChildren()
    make(verdict, "b", {textContent: met == null ? "Checking…" : met ? "✓ Done." : "Not yet."})
    verdict.append(` ${text}`)
  }
}

export function render({model, el}) {
  const card = make(el, "section", {ariaLabel: "Lesson"})
  const course = make(card, "div", {className: "course-title"})
  const body = make(card, "div", {className: "words", ariaLive: "polite"})
  const title = make(body, "h2")
  const caption = make(body, "div", {className: "caption"})
  const formula = make(body, "div", {className: "formula"})
  const judge = challengeBox(card, model)
  const [close, ...controls] = model.get_child("controls")
  make(card, "nav").append(...controls)
  make(card, "div", {className: "close"}).append(close)

  const fit = () => {
    for (let size = 1; size >= SMALLEST; size -= 0.04) {
      body.style.fontSize = `${size}em`
      if (body.scrollHeight <= body.clientHeight + 1) break
    }
  }
  const show = () => {
    const {place, title: heading, caption: pieces, formula: lines, asking} = model.words
    if (!place) return
    course.textContent = place
    body.classList.toggle("asking", asking)
    title.textContent = heading
    caption.replaceChildren()
    write(caption, pieces)
    formula.replaceChildren(...lines.map(drawing))
    // Lines that are too wide shrink together.
    const widest = Math.max(...lines.map(({box}) => box[2]))
    lines.forEach(({box}, i) => (formula.children[i].style.maxWidth = `${(100 * box[2]) / widest}%`))
    fit()
  }
  const arrange = () => (card.className = `scene ${model.shape}${model.away ? " away" : ""}`)
  new ResizeObserver(fit).observe(body)
  model.on("words", show)
  model.on(["away", "shape"], arrange)
  model.on("challenge", judge)
  judge()
  arrange()
  show()
}
