// A slider over the history, with the polishing iterates and the edits marked on its rail. Follows pacing.js.
const make = (parent, tag, className) =>
  parent.appendChild(Object.assign(document.createElement(tag), {className}))

export function render({model, el}) {
  const box = make(el, "div", "timeline")
  const slider = make(box, "div", "slider")
  const rail = make(slider, "div", "rail")
  const input = make(slider, "input", "")
  const count = make(make(box, "div", "place"), "span", "count")
  const precision = make(count.parentNode, "small", "precision")
  Object.assign(input, {type: "range", min: 0, ariaLabel: "Iteration"})

  // While the thumb is held, answers that are still on their way must not pull it back.
  let held = false
  const seeking = requests((index) => model.send_msg(index))
  const update = () => {
    const {cursor, last, done, polishing, raised, edits, bits} = model.state
    const share = (index) => `${(100 * index) / Math.max(last, 1)}%`
    const paint = (kind, from, to) => {
      const style = {left: share(from), width: share(to - from)}
      Object.assign(make(rail, "i", kind).style, style)
    }
    rail.replaceChildren()
    paint("passed", 0, cursor)
    for (const [first, end] of polishing) paint("polishing", first - 1, end)
    for (const [first, end] of raised) paint("raised", first - 1, end)
    for (const index of edits) paint("edit", index, index)
    input.max = last
    if (!held && !seeking.pending()) input.value = cursor
    seeking.answered(cursor)
    input.title = polishing.length ? `The pink stretch is polishing in double-double${raised.length ? ", and the violet one in more bits still" : ""}.` : ""
    precision.textContent = bits ? `${bits.toLocaleString("en")} bits` : ""
    count.textContent = `${cursor} of ${last}${done ? "" : "+"}`
  }
  input.addEventListener("pointerdown", () => (held = true))
  for (const type of ["pointerup", "pointercancel", "blur"]) {
    input.addEventListener(type, () => (held = false))
  }
  input.addEventListener("input", () => seeking.ask(Number(input.value)))
  model.on("state", update)
  update()
}
