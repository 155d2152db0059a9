# Usage: perl loop.pl SERVICE_URL...
# Asks each center in turn about 100 identifiers, and prints the milliseconds that this took.
use strict;
use warnings;
use SOAP::Lite;
use Time::HiRes 'time';

my $started = time;
for my $center (0 .. $#ARGV) {
    my $answer = SOAP::Lite->uri('http://ads.harvard.edu/DataVerifier')->proxy($ARGV[$center])->verify(map { "ADS/Sa.C$center#$_" } 1 .. 100);
    die "center $center did not hold all" if 100 != grep { $_->{result} == 1 } @{ $answer->result };
}
print 1000 * (time - $started);
