// The baseline of groups/worldline.ts: the algorithm of Gies and Roessler, Phys. Rev. D 84, 065035 (2011), for the velocity
// shift of a photon that moves along y, polarized along x, in the field B_x = MEAN + ripple cos(qz). Scalars, e = m = 1.
//
//   worldline_paper LOOPS SEED RIPPLE WAVELENGTH POSITIONS
//
// Prints the shift at z = 0, or from several positions its coefficient of cos(qz); the standard error; and CPU seconds.
// Where the paper leaves a choice, it takes the one that helps the baseline: the odd term Im(JJ) sin(phi) is dropped,
// and the currents are worked out once for all positions.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { POINTS = 1000, TIMES = 28, FITTED = 14, POWERS = 4 };
static const double MEAN = 0.2, OMEGA = 0.1, FIRST_TIME = 0.01, LAST_TIME = 16;

static uint64_t state;

// SplitMix64, on (0, 1).
static double uniform(void) {
  uint64_t z = state += 0x9e3779b97f4a7c15;
  z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
  z = (z ^ z >> 27) * 0x94d049bb133111eb;
  return (((z ^ z >> 31) >> 11) + 0.5) / 9007199254740992.0;
}

static double normal(void) { return sqrt(-2 * log(uniform())) * cos(2 * M_PI * uniform()); }

// One coordinate of a v-loop, as its links and their midpoints.
static void draw(double *link, double *middle) {
  double y = 0, mean = 0;
  for (int j = 0; j < POINTS; j++) {
    double r = (POINTS - j - 1.0) / (POINTS - j), next = r * y + sqrt(2 * r / POINTS) * normal();
    link[j] = next - y;
    middle[j] = (next + y) / 2;
    mean += y / POINTS;
    y = next;
  }
  for (int j = 0; j < POINTS; j++) middle[j] -= mean;
}

static double proper_time(int i) { return FIRST_TIME * pow(LAST_TIME / FIRST_TIME, i / (TIMES - 1.0)); }

// The coefficients of the cubic that fits F best at the first FITTED times.
static void fit(const double *F, double *c) {
  double m[POWERS][POWERS + 1] = {{0}};
  for (int i = 0; i < FITTED; i++)
    for (int a = 0; a < POWERS; a++) {
      for (int b = 0; b < POWERS; b++) m[a][b] += pow(proper_time(i), a + b);
      m[a][POWERS] += pow(proper_time(i), a) * F[i];
    }
  for (int a = 0; a < POWERS; a++)
    for (int row = 0; row < POWERS; row++) {
      double factor = row == a ? 0 : m[row][a] / m[a][a];
      for (int b = 0; b <= POWERS; b++) m[row][b] -= factor * m[a][b];
    }
  for (int a = 0; a < POWERS; a++) c[a] = m[a][POWERS] / m[a][a];
}

// The integral of exp(-T) (F - c0) / T: by the cubic up to the last fitted time, and by the data beyond it.
static double renormalized(const double *F) {
  double c[POWERS], step = log(LAST_TIME / FIRST_TIME) / (TIMES - 1), sum = 0;
  fit(F, c);
  for (int i = -40; i < TIMES; i++) {
    double T = proper_time(i);
    sum += step * exp(-T) * (i < FITTED ? T * (c[1] + T * (c[2] + T * c[3])) : F[i] - c[0]);
  }
  return sum;
}

static double link[4][POINTS], middle[4][POINTS];

// Re J(k) J(-k) / T.
static double currents(double root) {
  double up_re = 0, up_im = 0, down_re = 0, down_im = 0;
  for (int j = 0; j < POINTS; j++) {
    double phase = root * OMEGA * middle[1][j], growth = exp(-root * OMEGA * middle[3][j]);
    double re = link[0][j] * cos(phase), im = link[0][j] * sin(phase);
    up_re += re * growth;
    up_im += im * growth;
    down_re += re / growth;
    down_im -= im / growth;
  }
  return up_re * down_re - up_im * down_im;
}

static double flux(double root, double centre, double ripple, double q) {
  double sum = 0;
  for (int j = 0; j < POINTS; j++) {
    double z = centre + root * middle[2][j];
    sum -= link[1][j] * (MEAN * z + (ripple ? ripple / q * sin(q * z) : 0));
  }
  return root * sum;
}

int main(int count, char **given) {
  if (count != 6) return fputs("usage: worldline_paper LOOPS SEED RIPPLE WAVELENGTH POSITIONS\n", stderr), 2;
  int loops = atoi(given[1]), positions = atoi(given[5]);
  double ripple = atof(given[3]), q = 2 * M_PI / atof(given[4]), weight[TIMES], sum = 0, squares = 0;
  state = strtoull(given[2], NULL, 10);
  // The whole analysis is linear in F, so each loop can be put through it, and the jackknife is a plain standard error.
  for (int i = 0; i < TIMES; i++) {
    double F[TIMES] = {0};
    F[i] = 1;
    weight[i] = -renormalized(F) / (16 * M_PI * M_PI) / (2 * OMEGA * OMEGA);
  }
  for (int loop = 0; loop < loops; loop++) {
    double shift = 0;
    for (int axis = 0; axis < 4; axis++) draw(link[axis], middle[axis]);
    for (int i = 0; i < TIMES; i++) {
      double T = proper_time(i), wilson = 0;
      for (int k = 0; k < positions; k++) {
        double angle = 2 * M_PI * k / positions;
        wilson += cos(flux(sqrt(T), angle / q, ripple, q)) * (positions > 1 ? 2 * cos(angle) / positions : 1);
      }
      shift += weight[i] * currents(sqrt(T)) / T * wilson;
    }
    sum += shift;
    squares += shift * shift;
  }
  double mean = sum / loops;
  printf("%.6e %.6e %.4f\n", mean, sqrt((squares / loops - mean * mean) / (loops - 1)), (double)clock() / CLOCKS_PER_SEC);
}
