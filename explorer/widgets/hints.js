// Gives each widget with a --hint the browser's own tooltip, when the pointer first comes to it.
const title = (event) => {
  for (const node of event.composedPath()) {
    const hint = node.style?.getPropertyValue("--hint")
    if (hint) return void (node.title = JSON.parse(hint))
  }
}

// Not pointerover, which stays inside a shadow root when the pointer moves within it.
export const render = () => addEventListener("pointermove", (globalThis.aberthHints ??= title), {passive: true})
