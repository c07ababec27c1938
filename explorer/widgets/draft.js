// What is being typed, kept so that it outlives a lost connection. With an argument it is set.
function draft(text) {
  try {
    if (text !== undefined) sessionStorage.setItem("aberth-draft", text)
    return sessionStorage.getItem("aberth-draft")
  } catch {
    return null // switched off, or full
  }
}

