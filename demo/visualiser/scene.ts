import { BAND_COLOURS } from './patch.js';
import fragment from './scene.glsl?raw';

const VERTEX = 'attribute vec2 corner; void main() { gl_Position = vec4(corner, 0.0, 1.0); }';
/** The picture is all glow, so more pixels than this add only heat. */
const WIDEST = 1280;

/** Draws the sixteen band values, the three of the beat and the three of the section. */
type Draw = (bands: Float32Array, beat: Float32Array, section: Float32Array) => void;

function setUp(gl: WebGLRenderingContext): Draw {
  const program = gl.createProgram();
  for (const [type, source] of [
    [gl.VERTEX_SHADER, VERTEX],
    [gl.FRAGMENT_SHADER, fragment],
  ] as const) {
    const shader = gl.createShader(type) as WebGLShader;
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.bindAttribLocation(program, 0, 'corner');
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS))
    throw new Error(`The shader failed: ${gl.getProgramInfoLog(program)}`);
  gl.useProgram(program);
  gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
  gl.bufferData(gl.ARRAY_BUFFER, Float32Array.of(-1, -1, 3, -1, -1, 3), gl.STATIC_DRAW);
  gl.enableVertexAttribArray(0);
  gl.vertexAttribPointer(0, 2, gl.FLOAT, false, 0, 0);
  const [size, bands, beat, section, colours] = ['size', 'bands', 'beat', 'section', 'colours'].map((name) =>
    gl.getUniformLocation(program, name),
  );
  gl.uniform3fv(
    colours,
    BAND_COLOURS.flatMap((hex) => [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16) / 255)),
  );
  return (bandValues, beatValues, sectionValues) => {
    gl.viewport(0, 0, gl.canvas.width, gl.canvas.height);
    gl.uniform2f(size, gl.canvas.width, gl.canvas.height);
    gl.uniform4fv(bands, bandValues);
    gl.uniform3fv(beat, beatValues);
    gl.uniform3fv(section, sectionValues);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  };
}

/** The function that draws a frame. It throws if there is no WebGL. */
export function createScene(canvas: HTMLCanvasElement): Draw {
  const gl = canvas.getContext('webgl', { antialias: false, depth: false, alpha: false });
  if (!gl) throw new Error('This browser has WebGL turned off, so only the notes are drawn.');
  let draw = setUp(gl);
  canvas.addEventListener('webglcontextlost', (event) => event.preventDefault());
  canvas.addEventListener('webglcontextrestored', () => {
    draw = setUp(gl);
  });
  new ResizeObserver(() => {
    const scale = Math.min(devicePixelRatio, WIDEST / canvas.clientWidth);
    canvas.width = canvas.clientWidth * scale;
    canvas.height = canvas.clientHeight * scale;
  }).observe(canvas);
  return (...values) => draw(...values);
}
