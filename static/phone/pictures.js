// The signature pad, and photos made small enough to wait on the phone and pass a weak signal.

const Pictures = (() => {
  const PHOTO_SIDE = 1600;

  // As bytes, since some browsers lose the blobs that they have stored.
  async function bytesOf(canvas, type) {
    const blob = await new Promise((resolve) => canvas.toBlob(resolve, type, 0.75));
    return blob.arrayBuffer();
  }

  async function shrunk(file) {
    const image = new Image();
    image.src = URL.createObjectURL(file);
    try {
      await image.decode();
    } finally {
      URL.revokeObjectURL(image.src);
    }
    const scale = Math.min(1, PHOTO_SIDE / Math.max(image.naturalWidth, image.naturalHeight));
    const canvas = document.createElement("canvas");
    [canvas.width, canvas.height] = [image.naturalWidth, image.naturalHeight].map((side) => Math.ceil(side * scale));
    const pen = canvas.getContext("2d");
    pen.fillStyle = "#fff";
    pen.fillRect(0, 0, canvas.width, canvas.height);
    pen.drawImage(image, 0, 0, canvas.width, canvas.height);
    return bytesOf(canvas, "image/jpeg");
  }

  function pad(canvas) {
    const pen = Object.assign(canvas.getContext("2d"), { lineWidth: 5, lineCap: "round", lineJoin: "round" });
    let isSigned = false;
    const point = ({ offsetX, offsetY }) => [offsetX, offsetY].map((at) => (at * canvas.width) / canvas.clientWidth);
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      pen.beginPath();
      pen.moveTo(...point(event));
    });
    canvas.addEventListener("pointermove", (event) => {
      if (!canvas.hasPointerCapture(event.pointerId)) return;
      pen.lineTo(...point(event));
      pen.stroke();
      isSigned = true;
    });
    return {
      bytes: async () => (isSigned ? bytesOf(canvas, "image/png") : null),
      clear() {
        pen.clearRect(0, 0, canvas.width, canvas.height);
        isSigned = false;
      },
    };
  }

  return { shrunk, pad };
})();
