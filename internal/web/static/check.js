// The form works without this. It lets files be dropped anywhere on the page,
// and shows that an upload is under way.
{
  const form = document.getElementById("check");
  const zone = form.querySelector(".drop");
  const sending = document.getElementById("sending");
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");

  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    zone.classList.add("over");
  });
  addEventListener("dragleave", () => zone.classList.remove("over"));
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    zone.classList.remove("over");
    form.elements.file.files = event.dataTransfer.files;
    form.requestSubmit();
  });
  form.addEventListener("submit", () => { sending.hidden = false; });
  addEventListener("pageshow", () => { sending.hidden = true; });
}
