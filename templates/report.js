// The report reads and prints without this script. It adds tips, links and a filter.
(() => {
  const symbolAt = (event) => event.target.closest?.("mrow[href]");
  const tip = Object.assign(document.createElement("div"), { className: "tip", hidden: true });
  document.body.append(tip);

  document.addEventListener("mouseover", (event) => {
    const symbol = symbolAt(event);
    tip.hidden = !symbol;
    if (!symbol) return;
    tip.textContent = symbol.dataset.tip;
    const box = symbol.getBoundingClientRect();
    const left = Math.min(box.left, document.documentElement.clientWidth - tip.offsetWidth - 8);
    tip.style.left = `${Math.max(0, left) + scrollX}px`;
    tip.style.top = `${box.bottom + scrollY + 6}px`;
  });

  const holder = document.querySelector(".filter");
  const picker = document.createElement("select");

  function showOnly(id) {
    const wanted = new Set(id ? [id] : []);
    // A Set's loop also visits what is added during it.
    for (const each of wanted) {
      for (const used of document.getElementById(each)?.dataset.uses?.split(" ") ?? []) wanted.add(used);
    }
    const isWanted = (element) => wanted.has(element.id);
    for (let block = holder.nextElementSibling; block; block = block.nextElementSibling) {
      const rows = [...block.querySelectorAll("tr[id]")];
      const stays = !id || isWanted(block) || rows.some(isWanted);
      block.classList.toggle("filtered", !stays);
      for (const row of rows) row.classList.toggle("filtered", Boolean(id) && !isWanted(row));
    }
    picker.value = id;
  }

  if (holder) {
    picker.add(new Option(holder.dataset.all, ""));
    for (const row of document.querySelectorAll("tr.check")) {
      const link = row.querySelector("a");
      picker.add(new Option(`${link.textContent} ${row.cells[1].textContent}`, link.hash.slice(1)));
    }
    picker.addEventListener("change", () => showOnly(picker.value));
    const label = document.createElement("label");
    label.append(holder.dataset.label, " ", picker);
    holder.append(label);
  }

  document.addEventListener("click", (event) => {
    const target = event.target.closest?.("[href^='#']")?.getAttribute("href");
    if (!target) return;
    if (document.getElementById(target.slice(1))?.closest(".filtered")) showOnly("");
    // Chromium does not follow href on MathML by itself.
    if (symbolAt(event)) location.hash = target;
  });
})();
