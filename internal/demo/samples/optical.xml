<datacenter>
  <id>OPTICAL</id>
  <name>Sample Optical Archive</name>
  <description>A stand-in for an archive of several telescopes. It answers over REST.</description>
  <maintainer>Demo operations</maintainer>
  <email>optical@archive.example</email>
  <verifier protocol="rest">{site}/verify</verifier>
  <facilities><item>Sa.HST</item><item>ivo://optical.example</item></facilities>
  <example>ADS/Sa.HST#U32L0104T</example>
</datacenter>
