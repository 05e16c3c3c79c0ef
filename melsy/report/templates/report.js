// Draws the charts and works the slider. Every number shown was computed beforehand, in Python.
const specs = JSON.parse(document.getElementById("specs").textContent);
const views = {};

async function draw(name) {
  const holder = document.getElementById(name);
  // On a phone the plot narrows, so that its text keeps its size.
  const width = Math.min(640, holder.clientWidth);
  const autosize = { type: "fit-x", contains: "padding" };
  const spec = { ...specs[name], width, autosize };
  const drawn = await vegaEmbed(holder, spec, { renderer: "svg", actions: false });
  holder.style.display = "block";
  views[name] = drawn.view;
}

function connect(slider) {
  const rows = JSON.parse(slider.dataset.rows);
  const input = slider.querySelector("input");
  function show() {
    const row = rows[Math.round(input.value / input.step)];
    slider.querySelectorAll("dd").forEach((cell, i) => (cell.textContent = row[i]));
    views[slider.dataset.chart].signal("marked", Number(input.value)).runAsync();
  }
  input.addEventListener("input", show);
  show();
}

Promise.all(Object.keys(specs).map(draw)).then(() => {
  document.querySelectorAll(".slider").forEach(connect);
  document.body.dataset.ready = "true";
});
