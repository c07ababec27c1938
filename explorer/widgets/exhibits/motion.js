// A mode in motion, above its course in time. Frames are drawn only while it plays and is in view.
const HOLD = 0.7 // seconds of stillness before a motion that decays or grows begins again

function course(pen, {content: {seconds, growth, turn, scaling}, size, time, width, top, bottom}) {
  const {em} = pen, middle = (top + bottom - 1.9 * em) / 2, reach = middle - top - 0.3 * em
  const place = (t, value) => [0.5 * em + ((width - em) * t) / seconds, middle - reach * value * size(t)]
  const curve = (until, value) => Array.from({length: 241}, (_, i) => (until * i) / 240).map((t) => place(t, value(t)))
  const swing = (t) => Math.cos(turn * t)
  pen.line([place(0, 0), place(seconds, 0)], "faint")
  if (turn && growth) for (const sign of [1, -1]) pen.line(curve(seconds, () => sign), "faint")
  pen.line(curve(seconds, swing), "muted", 0.07)
  pen.line(curve(time, swing), "moving", 0.18)
  pen.dot(place(time, swing(time)), 0.32 * em)
  pen.text(scaling, width, bottom - 0.85 * em, "right")
}

export function render({model, el}) {
  const stage = el.appendChild(Object.assign(document.createElement("div"), {className: "stage"}))
  const canvas = stage.appendChild(Object.assign(document.createElement("canvas"), {role: "img"}))
  const button = stage.appendChild(document.createElement("button"))
  const context = canvas.getContext("2d")
  const calm = matchMedia("(prefers-reduced-motion: reduce)")
  let paused = calm.matches, inView = false, elapsed = 0, last = null, frame = 0

  const draw = () => {
    const {content, colors} = model, {seconds, growth, turn, real, imag} = content
    const {clientWidth: width, clientHeight: height} = stage, ratio = devicePixelRatio
    const pixels = [Math.round(width * ratio), Math.round(height * ratio)]
    if (canvas.width !== pixels[0] || canvas.height !== pixels[1]) [canvas.width, canvas.height] = pixels
    context.setTransform(ratio, 0, 0, ratio, 0, 0)
    context.clearRect(0, 0, width, height)
    if (!content.kind || !width || !height) return
    const {fontSize, fontFamily} = getComputedStyle(stage), em = parseFloat(fontSize)
    context.font = `${0.92 * em}px ${fontFamily}`
    // Whatever grows has its full size at the end, and a still picture of it is taken there.
    const size = (t) => Math.exp(growth * (t - (growth > 0 ? seconds : 0)))
    const time = paused && !elapsed && growth > 0 ? seconds : Math.min(elapsed, seconds)
    const at = (j, lag = 0) => {
      const t = Math.max(time - lag, growth ? 0 : -Infinity)
      return size(t) * (real[j] * Math.cos(turn * t) - imag[j] * Math.sin(turn * t))
    }
    const pen = new Pen(context, colors, em), top = height - (seconds ? Math.min(7 * em, 0.32 * height) : 0)
    const sizes = real.map((part, j) => size(time) * Math.hypot(part, imag[j]))
    BODIES[content.kind](pen, {width, height: top, u: real.map((_, j) => at(j)), sizes, at, content})
    if (seconds) course(pen, {content, size, time, width, top, bottom: height})
  }
  const tick = (now) => {
    const {seconds, growth} = model.content
    // A tab that was hidden goes on where it was.
    elapsed = (elapsed + Math.min((now - (last ?? now)) / 1000, 0.5)) % (seconds + (growth ? HOLD : 0))
    last = now
    draw()
    frame = requestAnimationFrame(tick)
  }
  const update = () => {
    cancelAnimationFrame(frame)
    last = null
    canvas.ariaLabel = model.label
    button.hidden = !model.content.seconds
    button.textContent = paused ? "Move" : "Freeze"
    if (!inView) return
    draw()
    if (!paused && model.content.seconds) frame = requestAnimationFrame(tick)
  }
  const pause = (wanted) => {
    paused = wanted
    update()
  }
  button.onclick = () => pause(!paused)
  calm.onchange = () => pause(calm.matches)
  const sight = new IntersectionObserver((entries) => {
    inView = entries.at(-1).isIntersecting
    update()
  })
  const watchers = [sight, new ResizeObserver(update)]
  for (const watcher of watchers) watcher.observe(stage)
  model.on("content", () => {
    elapsed = 0
    update()
  })
  model.on(["colors", "label"], update)
  model.on("remove", () => {
    for (const watcher of watchers) watcher.disconnect()
    calm.onchange = null
    cancelAnimationFrame(frame)
  })
}
