# The SIMs of the MME's built-in HSS, and of the simulator. The keys are public.
subscribers:
  - imsi: "001010000000001"
    count: 1000
    k: 00112233445566778899aabbccddeeff
    opc: 63bfa50ee6523365ff14c1f45f88737d
