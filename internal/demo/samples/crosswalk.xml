<datacenter>
  <id>CROSSWALK</id>
  <name>Sample Crosswalk to DOIs</name>
  <description>A stand-in for an archive that runs no software. One rule leads from its old identifiers to DOIs.</description>
  <maintainer>Demo operations</maintainer>
  <email>crosswalk@archive.example</email>
  <rule facility="Sa.Sample" match="(?i)obs/0*(\d+)" doi="10.5555/sample.{1:05}"/>
  <example>ADS/Sa.Sample#obs/42</example>
</datacenter>
