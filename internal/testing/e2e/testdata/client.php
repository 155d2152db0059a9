<?php
// Usage: php client.php SERVICE_URL ID...
$client = new SoapClient($argv[1] . '?WSDL', ['cache_wsdl' => WSDL_CACHE_NONE, 'features' => SOAP_SINGLE_ELEMENT_ARRAYS]);
foreach ($client->verify(['identifier' => array_slice($argv, 2)])->item as $item) {
    echo $item->input, '|', $item->result, '|', $item->url ?? '', "\n";
}
