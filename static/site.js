// Conveniences only: every page works without them.

// A page that waits for a job shows its progress, and reloads when it is done.
for (const box of document.querySelectorAll("[data-job]")) {
  const poll = async () => {
    try {
      const job = await (await fetch(box.dataset.job)).json();
      if (!job.pending) {
        box.querySelector("progress").value = 100;
        return location.replace(location.pathname + location.search);
      }
      if (job.progress) box.querySelector("progress").value = job.progress;
    } catch {
      // The server may be restarting; ask again.
    }
    setTimeout(poll, 700);
  };
  setTimeout(poll, 300);
}

// In a ledger, the arrow keys move to the same control in the row above or below.
for (const table of document.querySelectorAll("table[data-arrows]")) {
  const controls = (row) => [...(row?.querySelectorAll("a, input") ?? [])];
  table.addEventListener("keydown", (event) => {
    const row = event.target.closest("tbody tr");
    const next = controls({ ArrowDown: row?.nextElementSibling, ArrowUp: row?.previousElementSibling }[event.key]);
    if (next.length) {
      event.preventDefault();
      next[Math.min(controls(row).indexOf(event.target), next.length - 1)].focus();
    }
  });
}

// Cells pasted into a figure's box go to the server as a block that starts there.
for (const aid of document.querySelectorAll("[data-paste]")) {
  aid.closest("form").addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain");
    const isBlock = /[\t\r\n]/.test(text.replace(/[\r\n]+$/, ""));
    if (!isBlock || !event.target.matches(".boxes input")) return;
    event.preventDefault();
    aid.querySelector("textarea").value = text;
    aid.querySelector("select").add(new Option(event.target.labels[0].textContent, `box:${event.target.name}`, false, true));
    for (const layout of aid.querySelectorAll("[type=radio]")) layout.checked = false;
    event.target.form.requestSubmit(aid.querySelector("button"));
  });
}

// Enter in an aid's own field presses that aid's button.
for (const aid of document.querySelectorAll("[data-aid]")) {
  aid.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !event.target.matches("input")) return;
    event.preventDefault();
    aid.querySelector("button").click();
  });
}

// A table that is wider than the screen must be reachable from the keyboard, and must show that it goes on.
for (const box of document.querySelectorAll(".scroll")) {
  const mark = () => box.classList.toggle("more", box.scrollLeft + box.clientWidth < box.scrollWidth - 1);
  box.addEventListener("scroll", mark);
  const observer = new ResizeObserver(() => {
    mark();
    if (box.scrollWidth > box.clientWidth) box.tabIndex = 0;
    else box.removeAttribute("tabindex");
  });
  for (const each of [box, ...box.children]) observer.observe(each);
}

// A form shows the effect of what is typed in it. Without this, its first press does.
for (const box of document.querySelectorAll("[data-preview]")) {
  const form = box.closest("form");
  const read = box.dataset.preview.split(" ");
  let timer;
  let latest = 0;
  let released = Promise.resolve();
  const show = async () => {
    const turn = ++latest;
    const body = new URLSearchParams([...new FormData(form)].filter(([, value]) => typeof value === "string"));
    body.set("preview", "live");
    let html = "";
    try {
      const response = await fetch(location.href, { method: "POST", body });
      if (response.ok && !response.redirected) html = await response.text();
    } catch {
      // The next press shows the effect instead.
    }
    await released;
    if (turn !== latest) return;
    box.innerHTML = html || '<input type="hidden" name="shown">';
    box.removeAttribute("aria-busy");
    if (html) form.elements.shown.value ||= "live";
  };
  // Nothing moves under a button while it is being pressed.
  form.addEventListener("pointerdown", (event) => {
    if (!event.target.closest("button")) return;
    released = new Promise((resolve) => {
      for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => setTimeout(resolve), { once: true });
    });
  });
  form.addEventListener("input", (event) => {
    const { shown } = form.elements;
    if (!read.includes(event.target.name)) {
      // The effect arrives while the rest is being written, but one that is out of date must not pass for it.
      if (shown.value === "early" && !box.querySelector("h3")) shown.value = "live";
      return;
    }
    latest++;
    shown.value = "early";
    box.setAttribute("aria-busy", "true");
    clearTimeout(timer);
    timer = setTimeout(show, 300);
  });
  // A form can arrive filled in, from a calculator or as a correction.
  if (!form.elements.shown.value && !document.querySelector("#problems")) {
    form.elements.shown.value = "live";
    const filled = new FormData(form);
    if (read.some((name) => filled.get(name) && form.elements[name].type !== "hidden")) show();
  }
}

document.querySelector("#problems")?.focus();
