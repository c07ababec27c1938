// Stopwatches. One that is in a heat runs here, until the measured time arrives as its reading.
export function render({model, el}) {
  const box = el.appendChild(Object.assign(document.createElement("div"), {className: "dials"}))
  let running = null, frame = 0
  const tick = () => {
    running.face.textContent = `${((performance.now() - running.since) / 1000).toFixed(2)} s`
    if (box.offsetWidth) frame = requestAnimationFrame(tick)
  }
  const update = () => {
    const before = running
    cancelAnimationFrame(frame)
    running = null
    box.replaceChildren()
    for (const {name, color, reading, heat} of model.clocks) {
      const dial = box.appendChild(Object.assign(document.createElement("div"), {className: "dial", role: "timer", textContent: name}))
      const face = dial.appendChild(Object.assign(document.createElement("div"), {textContent: reading}))
      dial.style.color = color
      if (heat) running = {face, heat, since: before?.heat === heat ? before.since : performance.now()}
    }
    if (running) tick()
  }
  model.on("clocks", update)
  model.on("remove", () => cancelAnimationFrame(frame))
  update()
}
