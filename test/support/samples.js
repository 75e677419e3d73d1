/** A short dipole along z that radiates 1 W of the 2 W that it is offered. */
export const FFS = [
  "// CST Farfield Source File\n// Version:\n3.0\n// Data Type\nFarfield\n// #Frequencies\n1",
  "// Position\n0 0 0\n// zAxis\n0 0 1\n// xAxis\n1 0 0\n// Powers, frequency\n1\n1\n2\n2e9\n// >> Total #phi samples, total #theta samples\n3 3",
  ...[0, 180, 360].flatMap((phi) =>
    [0, 90, 180].map(
      (theta) => `${phi} ${theta} ${theta === 90 ? Math.sqrt((1.5 * 376.7303) / (2 * Math.PI)) : 0} 0 0 0`,
    ),
  ),
].join("\n");

/** One small file of each format that we parse. */
export const SMALL_FILES = {
  "a.s2p": "# MHZ S RI R 75\n100 .1 0 .9 0 .2 0 .3 0\n200 .1 0 .8 0 .2 0 .3 0\n100 1 .5 20 .3\n",
  "a.ts":
    "[Version] 2.0\n# Z MA\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n[Number of Frequencies] 1\n[Reference] 50\n25\n[Network Data]\n1 50 0 9 0\n9 0 50 0\n[End]\n",
  "long.csv": "Title\nfrequency_ghz,angle_deg,gain_dbi,phase_deg\n9.5,-1.5,-3.25,0\n9.5,0,2,10\n\nEnd: 1\n",
  "wide.txt": "Angle\t9 GHz\t10 GHz\n0\t-1\t-2\n10\t-3\t-4\n",
  "sphere.csv": "Phi[deg],Theta[deg],dB(GainTotal)\n0,0,1\n0,10,0\n180,0,1\n180,10,-1\n",
  "network.csv": "frequency_ghz,s11_db,s11_deg,port1_ohms\n1,-3,10,50\n2,-4,20,50\n",
  "a.msi": "NAME a\nFREQUENCY 900\nGAIN 3 dBd\nHORIZONTAL 2\n0 0\n180 9\nVERTICAL 2\n0 0\n180 9\n",
  "cst.txt":
    "Theta [deg.] Phi [deg.] Abs(Dir.)[dBi] Abs(Theta)[dBi] Phase(Theta)[deg.] Abs(Phi)[dBi] Phase(Phi)[deg.] Ax.Ratio[dB]\n---\n0 0 1 1 0 -9 0 40\n5 0 0 0 0 -9 0 40\n",
  "a.ffs": FFS,
  "a.ffd": "0 90 2\n0 0 1\nFrequencies 1\nFrequency 1e9\n1 0 0 0\n.5 0 0 1\n",
  "a.cut": "Field data in cuts\n-1 1 3 0 3 1 2\n1 0 0 0\n2 0 0 0\n1 0 0 0\n",
  "a.json":
    '{"format":"anechoic/1","emulated":false,"kind":"pattern","quantity":"level_db","cuts":[{"frequency_hz":1,"angles_deg":[0,1],"levels_db":[1,2]}]}',
};
