// The baseline of groups/dirac.ts: Strang steps of the Dirac equation on FFTW, with both factors worked out beforehand.
//
//   dirac_fftw DIMENSIONS CELLS LENGTH DURATION STEPS
//
// The state exp(-r^2/4) (1, 0, ...) evolves in U = -0.5/sqrt(1 + r^2), with hbar = m = c = 1. It prints the CPU seconds of
// the steps and the mean of r^2 at the end.
#include <complex.h>
#include <fftw3.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static int dimensions, components, cells[3] = {1, 1, 1};
static long nodes;
static double length, *momenta, *radii, *cosines, *sincs;
static double complex *psi, *kicks;
static fftw_plan forward, backward;

static void kick(void) {
  for (int c = 0; c < components; c++) {
    double complex *part = psi + c * nodes;
#pragma GCC ivdep
    for (long j = 0; j < nodes; j++) part[j] *= kicks[j];
  }
}

static void drift(void) {
  const int n = cells[0];
  for (long row = 0; row < nodes / n; row++) {
    double complex *a = psi + row * n, *b = a + nodes, *c = b + nodes, *d = c + nodes;
    const double *cosine = cosines + row * n, *sinc = sincs + row * n, *px = momenta;
    const double py = momenta[row % cells[1]], pz = momenta[row / cells[1]];
    if (components == 2) {
#pragma GCC ivdep
      for (int x = 0; x < n; x++) {
        double complex up = CMPLX(cosine[x], -sinc[x]), p = CMPLX(sinc[x] * py, -sinc[x] * px[x]), u = a[x], v = b[x];
        a[x] = up * u - conj(p) * v;
        b[x] = conj(up) * v + p * u;
      }
      continue;
    }
#pragma GCC ivdep
    for (int x = 0; x < n; x++) {
      double complex up = CMPLX(cosine[x], -sinc[x]), p = CMPLX(sinc[x] * py, -sinc[x] * px[x]);
      double complex q = CMPLX(0, -sinc[x] * pz), u = a[x], v = b[x], w = c[x], t = d[x];
      a[x] = up * u + q * w - conj(p) * t;
      b[x] = up * v + p * w - q * t;
      c[x] = conj(up) * w + q * u - conj(p) * v;
      d[x] = conj(up) * t + p * u - q * v;
    }
  }
}

// Returns the CPU seconds of the steps.
static double run(double duration, int steps) {
  double step = duration / steps, norm = 0;
  for (long j = 0; j < nodes; j++) norm += exp(-radii[j] / 2);
  memset(psi, 0, components * nodes * sizeof *psi);
  for (long j = 0; j < nodes; j++) {
    double squares = 1;
    for (long k = 0, rest = j; k < dimensions; k++, rest /= cells[0]) squares += pow(momenta[rest % cells[0]], 2);
    double energy = sqrt(squares), potential = -0.5 / sqrt(1 + radii[j]);
    cosines[j] = cos(energy * step) / nodes;
    sincs[j] = sin(energy * step) / energy / nodes;
    kicks[j] = cexp(-I * potential * step);
    psi[j] = radii[j] > 400 ? 0 : exp(-radii[j] / 4) / sqrt(norm) / csqrt(kicks[j]);
  }
  clock_t start = clock();
  for (int k = 0; k < steps; k++) {
    kick();
    fftw_execute(forward);
    drift();
    fftw_execute(backward);
  }
  double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
  for (long j = 0; j < nodes; j++) kicks[j] = csqrt(kicks[j]);
  kick();
  return seconds;
}

int main(int count, char **words) {
  if (count != 6) return 2;
  dimensions = atoi(words[1]);
  components = dimensions == 3 ? 4 : 2;
  length = atof(words[3]);
  int n = atoi(words[2]), steps = atoi(words[5]);
  nodes = 1;
  for (int k = 0; k < dimensions; k++) nodes *= cells[k] = n;
  long size = components * nodes;
  psi = fftw_alloc_complex(size);
  kicks = fftw_alloc_complex(nodes);
  momenta = fftw_alloc_real(n), radii = fftw_alloc_real(nodes);
  cosines = fftw_alloc_real(nodes), sincs = fftw_alloc_real(nodes);
  for (int k = 0; k < n; k++) momenta[k] = 2 * M_PI / length * (2 * k < n ? k : k - n);
  for (long j = 0; j < nodes; j++) {
    radii[j] = 0;
    for (long k = 0, rest = j; k < dimensions; k++, rest /= n) radii[j] += pow(length * ((double)(rest % n) / n - 0.5), 2);
  }
  // Planning is not timed, and its outcome is kept for the next call.
  fftw_import_wisdom_from_filename("wisdom");
  forward = fftw_plan_many_dft(dimensions, cells, components, psi, 0, 1, nodes, psi, 0, 1, nodes, -1, FFTW_MEASURE);
  backward = fftw_plan_many_dft(dimensions, cells, components, psi, 0, 1, nodes, psi, 0, 1, nodes, 1, FFTW_MEASURE);
  fftw_export_wisdom_to_filename("wisdom");

  double seconds = run(atof(words[4]), steps), result = 0;
  for (long j = 0; j < size; j++) result += radii[j % nodes] * creal(psi[j] * conj(psi[j]));
  printf("%.6g %.15g\n", seconds, result);
}
