<datacenter>
  <id>XRAY</id>
  <name>Sample X-ray Archive</name>
  <description>A stand-in for a mission's own archive. It answers over SOAP.</description>
  <maintainer>Demo operations</maintainer>
  <email>xray@archive.example</email>
  <verifier protocol="soap">{site}/verify</verifier>
  <facilities><item>Sa.CXO</item><item>Sa.ROSAT</item></facilities>
  <example>ADS/Sa.ROSAT#X/701576n00</example>
</datacenter>
