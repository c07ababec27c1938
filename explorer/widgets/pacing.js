// For a thumb that is being dragged.
const GAP = 25 // milliseconds at least between two requests
const PATIENCE = 400 // milliseconds, after which a request is taken for lost

// Asks for the thumb's latest place, no faster than the answers come, so that none pile up.
function requests(send) {
  let [wanted, unanswered, sent, timer] = [null, [], -Infinity, null]
  const flush = () => {
    clearTimeout(timer)
    if (wanted == null) return
    const wait = sent + (unanswered.length < 2 ? GAP : PATIENCE) - performance.now()
    if (wait > 0) return (timer = setTimeout(flush, wait))
    send(wanted)
    unanswered = [...unanswered.slice(-1), wanted]
    ;[wanted, sent] = [null, performance.now()]
  }
  return {
    ask(index) {
      wanted = index
      flush()
    },
    answered(index) {
      unanswered = unanswered.slice(unanswered.lastIndexOf(index) + 1)
      flush()
    },
    pending: () => wanted != null,
  }
}

