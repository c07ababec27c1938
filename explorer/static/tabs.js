// One row of tabs: as many as fit, and a menu with the rest. The menu's button names the panel on
// show if that has no tab.
const make = (parent, tag, properties) =>
  parent.appendChild(Object.assign(document.createElement(tag), properties))

export function render({model, el}) {
  const bar = make(el, "div", {className: "tabs"})
  const row = make(bar, "div", {role: "tablist"})
  const more = make(bar, "button", {className: "more", ariaHasPopup: "menu", title: "More panels"})
  const menu = make(bar, "div", {role: "menu"})
  const open = (shown) => {
    menu.hidden = !shown
    more.ariaExpanded = String(shown)
  }
  const pick = (title) => () => {
    open(false)
    model.send_msg(title)
  }

  const update = () => {
    const {panels, chosen} = model.state
    row.replaceChildren()
    menu.replaceChildren()
    const tabs = panels.map(([title, hint]) => {
      const state = {role: "tab", ariaSelected: String(title === chosen), onclick: pick(title)}
      return make(row, "button", {textContent: title, title: hint, ...state})
    })
    more.hidden = true
    for (let count = tabs.length; count > 1 && bar.scrollWidth > bar.clientWidth; count--) {
      const [title, hint] = panels[count - 1]
      tabs[count - 1].remove()
      const item = make(menu, "button", {role: "menuitem", ariaLabel: title, onclick: pick(title)})
      make(item, "b", {textContent: title})
      make(item, "span", {textContent: hint})
      menu.prepend(item)
      const inside = panels.slice(count - 1).some(([name]) => name === chosen)
      Object.assign(more, {hidden: false, textContent: inside ? chosen : "More"})
      more.classList.toggle("chosen", inside)
    }
  }

  const dismiss = (event) => event.composedPath().includes(bar) || open(false)
  document.addEventListener("pointerdown", dismiss, {capture: true})
  model.on("remove", () => document.removeEventListener("pointerdown", dismiss, {capture: true}))
  more.onclick = () => open(menu.hidden)
  bar.onkeydown = (event) => event.key === "Escape" && open(false)
  open(false)
  new ResizeObserver(update).observe(bar)
  document.fonts.ready.then(update)
  model.on("state", update)
}
