// A slider and a number for each parameter. Follows pacing.js.
const make = (parent, tag, properties = {}) => parent.appendChild(Object.assign(document.createElement(tag), properties))

export function render({model, el}) {
  const box = make(el, "div", {className: "sliders"})
  let [serial, shown, rows] = [0, null, []]
  const values = () => Object.fromEntries(rows.map(({name, field}) => [name, Number(field.value)]))
  // The number follows at the pace of the picture: at that of the mouse it would cost frames.
  const tell = (message) => {
    for (const row of rows) if (row.held) row.slider.ariaValueText = row.field.value = row.stops[row.slider.value]
    model.send_msg({...message, values: values()})
  }
  const holding = requests(() => rows.some((row) => row.held) && tell({held: serial}))

  function add({name, hint, stops}) {
    const line = make(box, "div", {title: hint})
    make(line, "span", {textContent: name})
    const slider = make(line, "input", {type: "range", min: 0, max: stops.length - 1, ariaLabel: name})
    const field = make(line, "input", {type: "number", step: "any", ariaLabel: `Value of ${name}`})
    const row = {name, field, slider, stops, held: false}
    slider.oninput = () => {
      row.held = true
      holding.ask(++serial)
    }
    const release = () => {
      if (row.held) tell({dragged: true})
      row.held = false
    }
    // Not `change`, which a drag that ends where it began does not send.
    for (const type of ["pointerup", "pointercancel", "keyup", "blur"]) slider.addEventListener(type, release)
    slider.onchange = () => slider.matches(":active") || setTimeout(release, 600)
    field.onchange = () => field.value !== "" && tell({dragged: false})
    return row
  }

  const update = () => {
    const shape = JSON.stringify(model.sliders.map(({name, stops}) => [name, stops]))
    if (shape !== shown) {
      box.replaceChildren()
      rows = model.sliders.map(add)
      shown = shape
    }
    rows.forEach(({slider, field, stops, held}, i) => {
      const {value} = model.sliders[i]
      if (held) return
      slider.ariaValueText = field.value = value
      slider.value = stops.reduce((best, stop, at) => (Math.abs(stop - value) < Math.abs(stops[best] - value) ? at : best), 0)
    })
  }
  model.on(["sliders", "refreshed"], update)
  model.on("answered", () => holding.answered(model.answered))
  update()
}
