// A stretch of Morse: time across, pitch up, and each transmission's text above its trace.
const HEIGHT = 170;

export function drawSpectrogram(box, { at, step, pitches, levels, texts }) {
  const bytes = Uint8Array.from(atob(levels), (each) => each.charCodeAt(0));
  const rows = pitches.length, columns = bytes.length / rows, picture = new ImageData(columns, rows);
  bytes.forEach((level, index) => picture.data.set([20, 50, 100, level], 4 * ((rows - 1 - (index % rows)) * columns + Math.floor(index / rows))));
  const small = Object.assign(document.createElement("canvas"), { width: columns, height: rows });
  small.getContext("2d").putImageData(picture, 0, 0);

  const width = box.clientWidth, unit = devicePixelRatio;
  const canvas = Object.assign(box.firstElementChild, { width: width * unit, height: HEIGHT * unit }), pen = canvas.getContext("2d");
  canvas.style.height = `${HEIGHT}px`;
  pen.scale(unit, unit);
  pen.drawImage(small, 0, 0, width, HEIGHT);
  Object.assign(pen, { font: "bold 13px monospace", lineWidth: 4, lineJoin: "round", strokeStyle: "#fff", fillStyle: "#8a1c1c" });
  for (const each of texts) {
    const x = ((each.at - at) / (columns * step)) * width, high = (each.pitch - pitches[0]) / (pitches.at(-1) - pitches[0]);
    const y = Math.max(12, HEIGHT * (1 - high) - 10);
    pen.strokeText(each.text, x, y);
    pen.fillText(each.text, x, y);
  }
}
