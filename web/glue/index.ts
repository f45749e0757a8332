// Everything that the app imports; web/src/glue.rs declares the same for Rust.

export { copyText, download } from "./transfer";
export { Editor } from "./editor";
export { layOut } from "./layout";
export { catalog, hasFullEngine, loadFullEngine, loadTheRest, packedSetting, readText, startEngine } from "./release";
export { singleFile } from "./single-file";
export { nearlyInSight } from "./sight";
export { enterView, overflows, settle, watchRoom } from "./room";
