precision mediump float;

uniform vec2 size;
// For each band: x sets its ring's size and light, y its ripple, z its tint and w its turn.
uniform vec4 bands[4];
uniform vec3 colours[4];
// The beat's phase, the place in a cycle of 16 beats, and 1 while there is a pulse.
uniform vec3 beat;
// The section: how far its colours are turned, its energy, and 1 in a peak.
uniform vec3 section;

const float TURN = 6.2831853;

void main() {
  vec2 point = (2.0 * gl_FragCoord.xy - size) / min(size.x, size.y);
  float radius = length(point);
  float angle = atan(point.y, point.x);
  float kick = beat.z * exp(-5.0 * beat.x);
  vec3 light = vec3(0.012, 0.014, 0.028);

  for (int i = 0; i < 4; i++) {
    vec4 band = bands[i];
    float order = float(i);
    float spin = (mod(order, 2.0) * 2.0 - 1.0) * beat.y * TURN * 2.0 + band.w * TURN;
    float ripple = sin(angle * (3.0 + order * order + 2.0 * order) + spin) * (0.012 * band.x + 0.09 * sqrt(band.y));
    float away = abs(radius - (0.16 + 0.17 * order + 0.15 * band.x + 0.025 * kick + ripple));
    vec3 tint = mix(colours[i], 0.5 + 0.5 * cos(TURN * (band.z + vec3(0.0, 0.33, 0.67))), 0.3 * band.x);
    light += tint * tint * (0.004 + 0.026 * band.x) / (away + 0.008) * exp(-3.0 * away);
  }

  // Each kind of section has a sky of its own, and a peak fills it with rays.
  vec3 sky = 0.5 + 0.5 * cos(TURN * (section.x + vec3(0.0, 0.33, 0.67)));
  float rays = section.z * pow(0.5 + 0.5 * sin(angle * 12.0 + beat.y * TURN * 4.0), 3.0);
  light += sky * sky * radius * (0.05 * section.y + 0.16 * rays);

  // A wave leaves the centre on each beat.
  float wave = abs(radius - 0.3 - 2.4 * beat.x);
  light += colours[3] * beat.z * (1.0 - beat.x) * 0.2 * exp(-9.0 * wave);
  light += colours[0] * kick * 0.02 / (radius * radius + 0.015);
  gl_FragColor = vec4(1.0 - exp(-1.5 * light), 1.0);
}
