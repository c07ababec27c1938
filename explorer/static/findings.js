// A card for each finding. Picking one highlights its points, and its button tries the remedy.
const make = (parent, tag, className, textContent = "") =>
  parent.appendChild(Object.assign(document.createElement(tag), {className, textContent}))

export function render({model, el}) {
  const list = make(el, "div", "findings")
  const update = () => {
    list.replaceChildren()
    model.content.cards.forEach(({title, points, evidence, remedy, curable}, index) => {
      const card = make(list, "section", "finding")
      const chosen = index === model.content.chosen
      Object.assign(card, {tabIndex: 0, ariaCurrent: String(chosen)})
      make(card, "h3", "", title)
      make(card, "p", "", evidence)
      make(card, "p", "remedy", remedy)
      const foot = make(card, "footer", "")
      make(foot, "span", "", chosen ? `${points} highlighted` : points)
      const button = curable ? make(foot, "button", "", "Try the remedy") : null
      card.onclick = (event) => model.send_msg({index, remedy: event.target === button})
      card.onkeydown = (event) => event.key === "Enter" && event.target === card && card.click()
    })
  }
  model.on("content", update)
  update()
}
