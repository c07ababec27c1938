// What moves, drawn into a box of `width` by `height`. Each body gets the displacements `u`,
// between −1 and 1, and `at(j, lag)`, which is where place j was that many seconds ago.
const MOST_DETAILED = 14 // masses; more leave no room for their springs and dampers

class Pen {
  constructor(context, colors, em) {
    Object.assign(this, {context, colors, em})
  }

  line(points, color = "muted", width = 0.1, fill = null) {
    const {context} = this
    context.beginPath()
    for (const [x, y] of points) context.lineTo(x, y)
    Object.assign(context, {strokeStyle: this.colors[color], lineWidth: width * this.em, lineJoin: "round", lineCap: "round"})
    if (fill) {
      context.closePath()
      context.fillStyle = this.colors[fill]
      context.fill()
    }
    context.stroke()
  }

  dot([x, y], radius, color = "moving") {
    this.context.beginPath()
    this.context.arc(x, y, radius, 0, 2 * Math.PI)
    this.context.fillStyle = this.colors[color]
    this.context.fill()
  }

  block([x, y], across, up) {
    this.line([[x - across, y - up], [x + across, y - up], [x + across, y + up], [x - across, y + up]], "moving", 0.1, "moving")
  }

  text(words, x, y, textAlign = "center") {
    Object.assign(this.context, {textAlign, textBaseline: "middle", fillStyle: this.colors.muted})
    this.context.fillText(words, x, y)
  }

  // The length from a to b, and a map from distances along and beside that line to the page.
  between([ax, ay], [bx, by]) {
    const length = Math.hypot(bx - ax, by - ay) || 1
    const [c, s] = [(bx - ax) / length, (by - ay) / length]
    return [length, ([along, beside]) => [ax + c * along - s * beside, ay + s * along + c * beside]]
  }

  spring(a, b, half, turns = 5) {
    const [length, place] = this.between(a, b)
    const coils = Array.from({length: 2 * turns}, (_, i) => [length * (0.14 + (0.72 * (i + 0.5)) / (2 * turns)), i % 2 ? half : -half])
    this.line([[0, 0], [0.14 * length, 0], ...coils, [0.86 * length, 0], [length, 0]].map(place), "ink")
  }

  // The pot stands on a. Its piston slides in it as the length leaves `rest` by up to `travel`.
  damper(a, b, half, rest, travel) {
    const [length, place] = this.between(a, b)
    const depth = Math.min(travel + 0.06 * rest, 0.3 * rest)
    const middle = Math.min(0.5 * rest, depth + 0.12 * rest + Math.max(0, 0.2 * rest - travel))
    const [foot, lip] = [middle - depth, middle + depth]
    const piston = middle + (length - rest) * Math.min(1, (0.85 * depth) / travel)
    this.line([[0, 0], [foot, 0]].map(place))
    this.line([[lip, -half], [foot, -half], [foot, half], [lip, half]].map(place))
    this.line([[piston, 0], [length, 0]].map(place))
    this.line([[piston, -0.6 * half], [piston, 0.6 * half]].map(place), "muted", 0.2)
  }

  // Hatched on the right of the way from a to b.
  ground(a, b) {
    const [length, place] = this.between(a, b), gap = 0.5 * this.em
    for (let along = gap; along <= length; along += gap) this.line([[along, 0], [along - gap, gap]].map(place), "muted", 0.06)
    this.line([a, b], "ink", 0.12)
  }

  // A spring, and a damper beside it, from the ground at `floor` up to a mass.
  mount(x, floor, top, across, rest, travel, damped) {
    const apart = damped ? 0.55 * across : 0
    this.spring([x - apart, floor], [x - apart, top], 0.33 * across, 6)
    if (damped) this.damper([x + apart, floor], [x + apart, top], 0.33 * across, rest, travel)
  }
}

function chain(pen, {width, height, u, content: {damped}}) {
  const {em} = pen, n = u.length, tall = Math.min(height - em, 0.75 * width), floor = (height + tall - em) / 2
  const detailed = n <= MOST_DETAILED, gap = (width - 2 * em) / (n + (detailed ? 0.6 : 1))
  const half = detailed ? Math.min(0.2 * gap, 0.1 * tall) : 0, level = floor - 0.68 * tall, travel = 0.2 * tall
  const masses = u.map((value, j) => [width / 2 + (j - (n - 1) / 2) * gap, level - travel * value])
  const nodes = [[em - half, level], ...masses, [width - em + half, level]]
  pen.line([[em, level], [width - em, level]], "faint")
  pen.ground([em, floor], [width - em, floor])
  pen.ground([em, floor - tall], [em, floor])
  pen.ground([width - em, floor], [width - em, floor - tall])
  if (!detailed) {
    for (const [x, y] of masses) pen.line([[x, floor], [x, y]], "faint", 0.07)
    pen.line(nodes, "muted", 0.07)
    for (const mass of masses) pen.dot(mass, Math.max(0.12 * em, 0.3 * gap))
    return
  }
  for (const [x, y] of masses) pen.mount(x, floor, y + half, half, floor - level - half, travel, damped)
  nodes.slice(1).forEach(([x, y], j) => {
    const [left, before] = nodes[j], apart = damped ? 0.55 * half : 0, rest = x - left - 2 * half
    pen.spring([left + half, before - apart], [x - half, y - apart], 0.28 * half, 4)
    if (damped) pen.damper([left + half, before + apart], [x - half, y + apart], 0.28 * half, rest, rest)
  })
  for (const mass of masses) pen.block(mass, half, half)
}

function ring(pen, {width, height, u}) {
  const n = u.length, tall = Math.min(height - pen.em, 0.8 * width), detailed = n <= 1.5 * MOST_DETAILED
  const [across, deep, rest, travel] = [0.43 * width, 0.29 * tall, 0.27 * tall, 0.09 * tall]
  const half = Math.min(0.045 * width, (0.5 * width) / n), middle = height / 2 + 0.18 * tall
  // A quarter of a gap aside, so that no sleeper stands behind another.
  const place = (j, up) => {
    const angle = (2 * Math.PI * (j + 0.125)) / n
    return [width / 2 + across * Math.cos(angle), middle + deep * Math.sin(angle) - up]
  }
  const rail = (j) => { // Catmull and Rom's cubic through the sleepers
    const t = j % 1, [a, b, c, d] = [-1, 0, 1, 2].map((i) => u[(Math.floor(j) + i + n) % n])
    return b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)))
  }
  const fine = Math.ceil(120 / n), around = Array.from({length: fine * n + 1}, (_, i) => i / fine)
  pen.line(around.map((j) => place(j, 0)), "faint", 0.5)
  u.forEach((value, j) => {
    const [x, floor] = place(j, 0), top = floor - rest - travel * value
    if (!detailed) return pen.line([[x, floor], [x, top]], "faint", 0.07)
    pen.mount(x, floor, top, half, rest, travel, true)
    pen.ground([x - half, floor], [x + half, floor])
  })
  pen.line(around.map((j) => place(j, rest + travel * rail(j) + (detailed ? 0.3 * half : 0))), detailed ? "ink" : "moving", 0.22)
  if (detailed) u.forEach((value, j) => pen.block(place(j, rest + travel * value), half, 0.3 * half))
}

function beam(pen, {width, height, u, sizes, content: {damped}}) {
  const {em} = pen, tall = Math.min(height - em, 0.7 * width), travel = (damped ? 0.24 : 0.4) * tall
  const level = height / 2 - (damped ? 0.24 * tall : 0), floor = level + 0.72 * tall
  const curve = (values, sign = 1) => values.map((value, j) => [1.5 * em + (j * (width - 3 * em)) / (u.length - 1), level - sign * travel * value])
  for (const sign of [1, -1]) pen.line(curve(sizes, sign), "faint")
  for (const x of [1.5 * em, width - 1.5 * em]) {
    pen.line([[x, level], [x + 0.7 * em, level + 1.3 * em], [x - 0.7 * em, level + 1.3 * em]], "ink", 0.1, "paper")
    pen.ground([x - 1.1 * em, level + 1.3 * em], [x + 1.1 * em, level + 1.3 * em])
  }
  if (damped) {
    pen.damper([width / 2, floor], curve(u)[(u.length - 1) / 2], 0.6 * em, floor - level, travel)
    pen.ground([width / 2 - 1.5 * em, floor], [width / 2 + 1.5 * em, floor])
  }
  pen.line(curve(u), "moving", Math.min(0.45, Math.max(0.1, 45 / u.length)))
}

function rotor(pen, {width, height, u, at, content: {disc, spins, turn}}) {
  // In lengths of the shaft, which runs along z, to the right and towards the viewer.
  const unit = Math.min(width / 1.5, height / 1.3), travel = 0.19, tip = u.length / 2 - 2, other = tip + 2
  const seen = (x, y, z) => [width / 2 + unit * (0.7 * (z - 0.7) - 0.72 * x), height / 2 + unit * (0.16 * (z - 0.95) + 0.16 * x - 0.97 * y)]
  const circle = (place, from = 0, to = 2 * Math.PI) => Array.from({length: 49}, (_, i) => from + ((to - from) * i) / 48).map((angle) => place(Math.cos(angle), Math.sin(angle)))
  const [x, y, tiltX, tiltY] = [tip, other + tip, tip + 1, other + tip + 1].map((j) => travel * u[j])
  const onDisc = (share) => (c, s) => seen(x + share * disc * c, y + share * disc * s, 1 - share * (tiltX * c + tiltY * s))
  pen.line([[-1, -1], [1, -1], [1, 1], [-1, 1]].map(([a, b]) => seen(0.22 * a, 0.22 * b, 0)), "muted", 0.1, "faint")
  pen.line(Array.from({length: tip + 1}, (_, j) => seen(travel * u[j], travel * u[other + j], j / tip)), "ink", 0.05 * unit / pen.em)
  pen.context.globalAlpha = 0.82
  pen.line(circle(onDisc(1)), "moving", 0.1, "faint")
  pen.context.globalAlpha = 1
  pen.line(circle(onDisc(1)), "moving", 0.4)
  pen.line([seen(0, 0, 0), seen(0, 0, 1.35)], "muted", 0.05)
  if (turn) { // where the centre has been, in most of a turn
    const lags = Array.from({length: 41}, (_, i) => (i / 40) * (5 / Math.abs(turn)))
    pen.line(lags.map((lag) => seen(travel * at(tip, lag), travel * at(other + tip, lag), 1)), "moving", 0.14)
  }
  pen.dot(seen(x, y, 1), 0.03 * unit, "ink")
  if (!spins) return
  const arrow = circle(onDisc(0.78), 0.5, 2.4), [, place] = pen.between(arrow.at(-1), arrow.at(-4)), head = 0.05 * unit
  pen.line(arrow, "ink", 0.12)
  pen.line([[-head / 2, 0], [head, head / 2], [head, -head / 2]].map(place), "ink", 0.05, "ink")
}

function components(pen, {width, height, u, sizes, content: {stride}}) {
  const {em} = pen, n = u.length, gap = (width - 2 * em) / n, level = (height - 1.4 * em) / 2, travel = level - 0.8 * em
  const across = (j) => em + (j + 0.5) * gap, thick = Math.min(0.5, Math.max(0.06, (0.3 * gap) / em))
  sizes.forEach((size, j) => pen.line([[across(j), level - travel * size], [across(j), level + travel * size]], "faint", 2 * thick))
  pen.line([[em, level], [width - em, level]], "muted", 0.06)
  u.forEach((value, j) => {
    pen.line([[across(j), level], [across(j), level - travel * value]], "moving", thick / 2)
    pen.dot([across(j), level - travel * value], 1.1 * thick * em)
  })
  const every = [1, 2, 5, 10, 20, 50, 100, 200].find((count) => count * gap > 2.6 * em) ?? n
  for (let j = 0; j < n; j += every) pen.text(j * stride + 1, across(j), height - 0.7 * em)
}

const BODIES = {chain, ring, beam, rotor, components}

