// The browser's own tooltip around a widget.
export function render({model, el}) {
  const box = el.appendChild(document.createElement("div"))
  Object.assign(box, {className: "hint", title: model.hint})
  box.append(model.get_child("object"))
}
