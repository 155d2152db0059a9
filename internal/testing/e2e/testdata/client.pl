# Usage: perl client.pl SERVICE_URL ID...
use strict;
use warnings;
use SOAP::Lite;

my $service = shift;
my $answer = SOAP::Lite->uri('http://ads.harvard.edu/DataVerifier')->proxy($service)->verify(@ARGV);
die $answer->faultstring if $answer->fault;
binmode STDOUT, ':utf8';
print join('|', $_->{input}, $_->{result}, $_->{url} // ''), "\n" for @{ $answer->result };
