// Upload, typed input, and the dialog that shows how either was understood. Follows elements.js.
const PIECE = 4 * 2 ** 20 // bytes; a websocket message may have 20 MB
const LONGEST_TEXT = 3_000_000
const EXAMPLES = {
  "a polynomial": "(x - 1)(x - 2)^3 (x^2 + 1)",
  "a matrix of them": "[x^2 + 1, 2x;\n 1,       x^3 - 3]",
  "masses and springs": "K = [2 -1 0; -1 2 -1; 0 -1 2]\nM = diag([1 2 3])\nC = 0.3*K",
}

const DRAFT = "aberth-draft" // what is being typed, so that it outlives a lost connection

function draft(use) {
  try {
    return use(sessionStorage)
  } catch {
    return null // switched off, or full
  }
}

function uploader(model) {
  let queue = Promise.resolve()
  const send = async (files) => {
    model.send_msg({kind: "files", names: files.map((file) => file.name), sizes: files.map((file) => file.size)})
    const all = new Blob(files)
    for (let start = 0; all.size <= model.cap && start < all.size; start += PIECE)
      model.send_msg({kind: "piece", data: await all.slice(start, start + PIECE).arrayBuffer()})
  }
  return (files) => {
    if (files.length) queue = queue.then(() => send(files)).catch(() => model.send_msg({kind: "unreadable"}))
  }
}

function term(entry) {
  if (entry == null) return make("div", {className: "term gap"}, "…")
  const rows = entry.rows.map((row) => make("tr", {}, ...row.map((cell) => make("td", {}, cell))))
  const head = make("div", {}, make("b", {}, entry.power), entry.name && make("span", {}, `· ${entry.name}`))
  return make("div", {className: "term"}, head, make("table", {}, ...rows))
}

export function render({model, el}) {
  const upload = uploader(model)
  const chooser = make("input", {type: "file", multiple: true, hidden: true})
  chooser.onchange = () => (upload([...chooser.files]), (chooser.value = ""))
  const dropped = (event) => {
    if (!event.dataTransfer?.types.includes("Files") || event.defaultPrevented) return
    event.preventDefault()
    if (event.type === "drop") dialog.close(), upload([...event.dataTransfer.files])
  }
  for (const type of ["dragover", "drop"]) addEventListener(type, dropped)

  const title = make("h2")
  const text = make("textarea", {rows: 5, spellcheck: false, ariaLabel: "Polynomial or matrices", wrap: "off"})
  text.placeholder = "x^3 - 2x + 1, a matrix of such entries, MATLAB assignments, Python lists, or a pasted table"
  const examples = Object.entries(EXAMPLES).map(([name, example]) =>
    button(name, () => ((text.value = example), (order.value = ""), ask()), {className: "link"}),
  )
  const typing = make("div", {}, text, make("p", {className: "muted row"}, "Try", ...examples))
  const answer = make("div", {className: "answer", ariaLive: "polite"})
  const order = make("input", {spellcheck: false, ariaLabel: "Order"})
  order.title = "Names from the constant coefficient upwards. 0 is a zero matrix, and -B is minus B."
  const names = () => order.value.split(/,(?![:,\d]*[)\]])/).map((name) => name.trim()).filter(Boolean)
  const setOrder = (list) => ((order.value = list.join(", ")), ask())
  const reverse = () => setOrder(names().at(-1) === "descending" ? names().slice(0, -1) : [...names(), "descending"])
  const found = make("p", {className: "muted row"})
  const ordering = make("div", {}, make("div", {className: "row"}, make("label", {className: "row grow"}, "Order, constant term first", order), button("Reverse", reverse)), found)
  const open = button("Open", () => ask(true), {className: "main"})
  const dialog = modal(title, typing, answer, ordering, make("footer", {}, button("Cancel", () => dialog.close()), open))

  let serial = 0
  let timer = null
  function ask(opening = false) {
    clearTimeout(timer)
    serial += 1
    draft((storage) => (typing.hidden ? storage.removeItem(DRAFT) : storage.setItem(DRAFT, text.value)))
    if (typing.hidden) model.send_msg({kind: "read", serial, order: order.value, open: opening})
    else if (text.value.length > LONGEST_TEXT) show({error: "This is too long to paste. Save it as a file, and upload that."})
    else if (text.value.trim()) model.send_msg({kind: "read", serial, text: text.value, order: order.value, open: opening})
    else show({})
  }

  function goTo({line, column}) {
    const lines = text.value.split("\n")
    const start = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, 0)
    const offset = start + [...(lines[line - 1] ?? "")].slice(0, column - 1).join("").length
    text.focus()
    text.setSelectionRange(offset, offset + 1)
  }

  function show(account) {
    const {error, excerpt, line, column, question, suggestions = [], summary, terms = [], notices = [], variables} = account
    const place = line && button(`Line ${line}, column ${column}`, () => goTo(account), {className: "link", disabled: typing.hidden})
    const offers = suggestions.map((each) => button(each, () => setOrder([each])))
    answer.replaceChildren(
      ...[
        error && make("div", {className: "fault"}, make("p", {}, place, place && ": ", error), excerpt && make("pre", {}, excerpt)),
        question && make("p", {}, make("b", {}, "Choose the order. "), question),
        offers.length > 0 && make("p", {className: "row"}, "Constant term first:", ...offers),
        summary && make("p", {}, summary, make("span", {className: "muted"}, " The coefficient of each power:")),
        summary && make("div", {className: "terms"}, ...terms.map(term)),
        ...notices.map((notice) => make("p", {className: "notice"}, notice)),
      ].filter(Boolean),
    )
    if (variables || !order.value) {
      const chips = (variables ?? []).map(([name, what]) => button(`${name} (${what})`, () => setOrder([...names(), name]), {className: "link", title: "Add to the order"}))
      found.replaceChildren(...(chips.length > 1 ? ["Found", ...chips] : []))
    }
    order.placeholder = question ? "names, with commas between" : "as found"
    ordering.hidden = !(summary || question || order.value)
    open.disabled = !summary
  }

  function begin(heading, typed) {
    title.textContent = heading
    typing.hidden = !typed
    show({})
    if (!dialog.open) dialog.showModal()
    ask()
  }

  text.oninput = order.oninput = () => {
    clearTimeout(timer)
    open.disabled = false
    timer = setTimeout(ask, 350)
  }
  dialog.onkeydown = (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey || event.target === order)) ask(true)
  }
  dialog.onclose = () => {
    if (dialog.open) return
    clearTimeout(timer)
    draft((storage) => storage.removeItem(DRAFT))
    model.send_msg({kind: "close"})
  }
  model.on("account", () => {
    if (model.account.serial !== serial) return
    model.account.opened ? dialog.close() : show(model.account)
  })
  model.on("asked", () => {
    const typed = model.asked.text != null
    if (typed) text.value = model.asked.text
    order.value = model.asked.order ?? ""
    begin(typed ? "Type or paste a problem" : model.asked.title, typed)
  })

  const edit = button("", () => model.send_msg({kind: "edit"}), {className: "link"})
  const offer = () => Object.assign(edit, {textContent: model.editable, hidden: !model.editable})
  model.on("editable", offer)
  offer()
  const type = () => {
    if (typing.hidden) order.value = ""
    begin("Type or paste a problem", true)
  }
  const pair = make(
    "div",
    {className: "pair"},
    button("Upload files", () => chooser.click(), {title: "One file, one for each coefficient, or a saved exploration. Up to 50 MB; dropping them on the page works too."}),
    button("Type or paste", type, {title: "A polynomial, or matrices"}),
  )
  el.append(make("div", {className: "own"}, pair, edit, chooser, dialog))
  text.value = draft((storage) => storage.getItem(DRAFT)) ?? ""
  if (text.value) model.on("after_render", type)
}
