// The Export menu, and the dialog that shows a script. Follows elements.js.
const GROUPS = [
  ["This frame", "as a picture", {png: ["PNG", "For slides, at twice the resolution of a screen"], svg: ["SVG", "Vector graphics, for the web"], pdf: ["PDF", "Vector graphics, for LaTeX and print"]}],
  ["The whole run", "for slides and handouts", {html: ["Web page", "One file that plays the run, without Python or a network"], gif: ["Animated GIF", "The points glide from each iterate to the next"]}],
  ["Eigenvalues", "at the end of this run", {csv: ["CSV", "With radii, errors and status"], npz: ["NumPy", "An .npz file, with the eigenvectors too"], mat: ["MATLAB", "A .mat file, with the eigenvectors too"]}],
  ["Come back to it", "", {aberth: ["Save", "Problem, options, drags, pinned runs and view. Upload the file to reopen it"], link: ["Copy link", "An address that gives this view"], py: ["Copy as Python", "A script that makes this run"]}],
]
const LONGEST_SHOWN = 200_000 // characters of a script

function save(name, bytes) {
  const href = URL.createObjectURL(new Blob([bytes], {type: "application/octet-stream"}))
  make("a", {href, download: name}).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}

function decoded(base64) {
  const text = atob(base64)
  const bytes = new Uint8Array(text.length)
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i)
  return bytes
}

// A page that is served over plain HTTP to a class has no navigator.clipboard.
async function copy(text, parent) {
  if (await navigator.clipboard?.writeText(text).then(() => true, () => false)) return true
  const box = parent.appendChild(make("textarea", {value: text}))
  box.select()
  const done = document.execCommand("copy")
  box.remove()
  return done
}

export function render({model, el}) {
  const said = make("span", {role: "status"})
  const cancel = button("Cancel", () => model.send_msg("cancel"), {className: "link"})
  const status = make("p", {className: "status"}, said, cancel)
  const say = ({text, busy}) => {
    said.textContent = text
    status.hidden = !text
    cancel.hidden = !busy
    opener.textContent = busy ? "Export…" : "Export"
  }

  async function copyLink() {
    const detail = {}
    dispatchEvent(new CustomEvent("aberth:address", {detail}))
    if (!detail.link) return say({text: "This is too much for a link. Save it instead, and pass on the file."})
    const without = detail.whole ? "" : ", without the pinned runs"
    say({text: (await copy(detail.link, menu)) ? `The link is copied${without}.` : `Copy the link from here${without}: ${detail.link}`})
  }

  const choice = ([kind, [label, title]]) => button(label, kind === "link" ? copyLink : () => model.send_msg(kind), {title})
  const groups = GROUPS.flatMap(([heading, aside, kinds]) => [
    make("h3", {}, heading, make("small", {}, aside)),
    make("div", {className: "pair"}, ...Object.entries(kinds).map(choice)),
  ])
  const menu = make("div", {className: "menu", popover: "auto", role: "dialog", ariaLabel: "Export"}, ...groups, status)
  const opener = button("Export", null, {className: "opener", popoverTargetElement: menu, title: "Pictures, animations, results, links and scripts"})

  let current = null
  const code = make("textarea", {readOnly: true, rows: 16, wrap: "off", spellcheck: false, ariaLabel: "Script"})
  const copied = make("span", {className: "muted", role: "status"})
  const copyScript = async () => (copied.textContent = (await copy(current.text, dialog)) ? "Copied." : "")
  const actions = [button("Close", () => dialog.close()), button("Download", () => save(current.name, current.text)), button("Copy", copyScript, {className: "main"})]
  const dialog = modal(make("h2", {}, "This run as a Python script"), code, make("footer", {}, copied, ...actions))

  model.on("status", () => {
    say(model.status)
    if (model.status.failed) menu.togglePopover(true)
  })
  model.on("delivery", () => {
    const {name, kind, data} = model.delivery
    if (data == null) return
    model.send_msg("received")
    if (kind !== "py") return save(name, decoded(data))
    current = {name, text: new TextDecoder().decode(decoded(data))}
    code.value = current.text.length > LONGEST_SHOWN ? "# Too long to show. Copy or download it." : current.text
    if (!dialog.open) dialog.showModal()
    code.setSelectionRange(0, 0)
    code.scrollTop = 0
    copyScript()
  })
  say(model.status)
  el.append(opener, menu, dialog)
}
