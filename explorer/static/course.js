// The header's Lessons menu, with the upload of a lesson file, and the Present button.
const make = (parent, tag, properties = {}) =>
  parent.appendChild(Object.assign(document.createElement(tag), properties))

export function render({model, el}) {
  const bar = make(el, "div", {className: "course"})
  const opener = make(bar, "button", {textContent: "Lessons", title: "Open a guided lesson"})
  const present = make(bar, "button", {textContent: "Present", title: "Fill the screen (P)"})
  const menu = make(bar, "div", {className: "menu", popover: "auto", role: "menu"})
  const input = make(bar, "input", {type: "file", accept: ".toml,.txt", hidden: true})
  opener.popoverTargetElement = menu
  opener.ariaHasPopup = "menu"
  opener.addEventListener("click", () => {
    const {right, bottom} = opener.getBoundingClientRect()
    Object.assign(menu.style, {top: `${bottom + 6}px`, right: `${innerWidth - right}px`})
  })
  present.addEventListener("click", () => model.send_msg({present: true}))

  const item = (mark, label, action) => {
    const button = make(menu, "button", {role: "menuitem"})
    make(button, "i", {textContent: mark, ariaHidden: true})
    button.append(label)
    button.addEventListener("click", () => {
      menu.hidePopover()
      action()
    })
  }
  const update = () => {
    menu.replaceChildren()
    model.lessons.forEach(([lesson, title], i) => item(i + 1, title, () => model.send_msg({lesson})))
    make(menu, "hr")
    if (model.own) item("", model.own, () => model.send_msg({own: true}))
    item("+", "Load your own lesson…", () => input.click())
  }
  menu.addEventListener("toggle", ({newState}) => newState === "open" && menu.firstChild.focus())
  menu.addEventListener("keydown", (event) => {
    const step = {ArrowDown: 1, ArrowUp: -1}[event.key]
    const items = [...menu.querySelectorAll("button")]
    if (step) items.at((items.indexOf(event.target) + step) % items.length).focus()
  })

  const send = (file) => {
    const reader = new FileReader()
    reader.onload = () => model.send_msg({file: reader.result.split(",")[1] ?? ""})
    // One byte too many is enough for the server to refuse the file.
    reader.readAsDataURL(file.slice(0, model.largest + 1))
  }
  const dropped = (event) => {
    const files = event.dataTransfer?.files ?? []
    if (files.length !== 1 || !/\.toml$/i.test(files[0].name)) return
    event.preventDefault() // or it would be read as coefficients
    send(files[0])
  }
  addEventListener("drop", dropped, true)
  model.on("remove", () => removeEventListener("drop", dropped, true))
  input.addEventListener("change", () => {
    if (input.files.length) send(input.files[0])
    input.value = "" // so that the same file can be sent again
  })
  model.on("own", update)
  update()
}
