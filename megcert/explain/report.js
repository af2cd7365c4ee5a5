// Steps through a play: the table row, the state, its edges and the energy dots light up together.
(() => {
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  const drawn = (row) => [
    ...all(`#game .node[data-state="${row.dataset.state}"]`),
    ...row.dataset.edges.split(" ").flatMap((edge) => all(`#game .link[data-edge="${edge}"]`)),
  ];
  const [pane, picture, whole] = [".pane", ".pane svg", "#whole"].map((selector) => document.querySelector(selector));
  let active = null;

  // A picture that would be too small to read scrolls instead, and follows the play.
  function follow() {
    const [node, view] = [document.querySelector(".node.now") ?? picture, pane].map((e) => e.getBoundingClientRect());
    pane.scrollBy(node.x + node.width / 2 - view.x - view.width / 2, node.y + node.height / 2 - view.y - view.height / 2);
  }

  function zoom() {
    pane.classList.toggle("zoomed", !whole.checked);
    follow();
  }

  function show(play, at) {
    all(".now, .played").forEach((element) => element.classList.remove("now", "played"));
    [active, play.at] = [play, at];
    play.rows.flatMap(drawn).forEach((element) => element.classList.add("played"));
    const row = play.rows[at];
    [row, ...drawn(row), ...all(`.dot[data-step="${at}"]`, play.section)].forEach((e) => e.classList.add("now"));
    const box = row.closest(".steps");
    box.scrollTop = row.offsetTop - box.clientHeight / 2;
    follow();
  }

  function go(play, where) {
    const last = play.rows.length - 1;
    const again = play.cycle < 0 ? last : Math.min(play.cycle + 1, last);
    show(play, { first: 0, last, back: Math.max(play.at - 1, 0), next: play.at < last ? play.at + 1 : again }[where]);
  }

  const plays = all(".play").map((section) => ({ section, rows: all(".step", section), cycle: Number(section.dataset.cycle), at: 0 }));
  for (const play of plays) {
    all("button", play.section).forEach((button) => button.addEventListener("click", () => go(play, button.dataset.go)));
    play.rows.forEach((row, at) => row.addEventListener("click", () => show(play, at)));
  }
  document.addEventListener("keydown", (event) => {
    const where = { ArrowLeft: "back", ArrowRight: "next", Home: "first", End: "last" }[event.key];
    if (active && where && !event.altKey && !event.metaKey) {
      event.preventDefault();
      go(active, where);
    }
  });
  const width = picture.viewBox.baseVal.width;
  if (picture.getScreenCTM().a < 0.45) {
    pane.style.setProperty("--legible", `${0.75 * width}px`);
    whole.parentElement.hidden = false;
    whole.addEventListener("change", zoom);
    zoom();
  }
  if (plays.length) show(plays[0], 0);
})();
