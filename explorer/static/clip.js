// The layers that move are on Bokeh's overlay canvas, so that a step does not repaint the axes
// and the rest. Bokeh clips nothing there to the frame unless its view asks for it.
export default ({renderers}, plot, _, {index}) => {
  for (const renderer of renderers) {
    const view = index.find_one(renderer)
    if (view != null && !view.needs_clip) {
      Object.defineProperty(view, "needs_clip", {value: true})
      view.request_paint()
    }
  }
}
