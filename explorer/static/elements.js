// For the dialogs. Children that are strings become text nodes, so no text is ever read as HTML.
function make(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties)
  node.append(...children.filter((child) => child != null && child !== false && child !== ""))
  return node
}

const button = (label, onclick, properties = {}) => make("button", {type: "button", onclick, ...properties}, label)

function modal(...children) {
  const dialog = make("dialog", {role: "dialog"}, ...children)
  dialog.addEventListener("keydown", (event) => event.stopPropagation()) // the page's keys rest
  return dialog
}

