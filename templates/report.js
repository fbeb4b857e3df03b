// Chromium does not follow href on MathML by itself.
document.addEventListener("click", (event) => {
  const symbol = event.target.closest("mrow[href]");
  if (symbol) location.hash = symbol.getAttribute("href");
});
