// Draws the charts and works the slider. Every number shown was computed beforehand, in Python.
const specs = JSON.parse(document.getElementById("specs").textContent);
const views = {};

// On a phone a plot narrows, and panels stack, so that text keeps its size.
function sized(spec, holder) {
  const room = holder.clientWidth;
  if (spec.facet) {
    const margin = 62;
    const width = Math.min(spec.spec.width, room - margin);
    const columns = Math.max(1, Math.min(spec.columns, Math.floor(room / (width + margin))));
    const filled = columns < spec.columns ? room / columns - margin : width;
    return { ...spec, columns, spec: { ...spec.spec, width: filled } };
  }
  if (holder.closest(".whole")) {
    return { ...spec, width: 720, autosize: { type: "fit-x", contains: "padding" } };
  }
  if (holder.closest(".small")) {
    return { ...spec, width: room, height: 170, autosize: { type: "fit", contains: "padding" } };
  }
  return { ...spec, width: Math.min(640, room), autosize: { type: "fit-x", contains: "padding" } };
}

async function draw(name) {
  const holder = document.getElementById(name);
  const options = { renderer: "svg", actions: false };
  const drawn = await vegaEmbed(holder, sized(specs[name], holder), options);
  holder.style.display = "block";
  views[name] = drawn.view;
}

function connect(slider) {
  const rows = JSON.parse(slider.dataset.rows);
  const charts = JSON.parse(slider.dataset.charts);
  const input = slider.querySelector("input");
  const choice = slider.querySelector("select");
  function show() {
    const row = rows[choice.value][Math.round(input.value / input.step)];
    slider.querySelectorAll("dd").forEach((cell, i) => (cell.textContent = row[i]));
    views[slider.dataset.chart].signal("marked", Number(input.value)).runAsync();
  }
  input.addEventListener("input", show);
  choice.addEventListener("change", () => {
    specs[slider.dataset.chart] = charts[choice.value];
    draw(slider.dataset.chart).then(show);
  });
  show();
}

Promise.all(Object.keys(specs).map(draw)).then(() => {
  document.querySelectorAll(".slider").forEach(connect);
  document.body.dataset.ready = "true";
});
