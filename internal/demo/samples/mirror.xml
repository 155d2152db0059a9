<datacenter>
  <id>MIRROR</id>
  <name>Sample Overseas Mirror</name>
  <description>A stand-in for a second copy of some X-ray observations.</description>
  <maintainer>Demo operations</maintainer>
  <email>mirror@archive.example</email>
  <verifier protocol="soap">{site}/verify</verifier>
  <facilities><item>Sa.CXO</item></facilities>
  <example>ADS/Sa.CXO#obs/00927</example>
</datacenter>
