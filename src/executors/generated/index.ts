export { executor } from "../closures.js";
