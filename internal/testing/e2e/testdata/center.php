<?php
// A data center on PHP's SoapServer without a WSDL, which is strict rpc/encoded.
function verify(...$ids)
{
    return array_map(
        fn ($id) => str_contains($id, 'obs')
            ? ['input' => $id, 'result' => 1, 'url' => 'https://php.example/data']
            : ['input' => $id, 'result' => -1],
        $ids
    );
}

if ($_SERVER['HTTP_SOAPACTION'] !== '"urn:archive#verify"' || !str_contains(file_get_contents('php://input'), '"urn:archive"')) {
    http_response_code(400);
    exit;
}
$server = new SoapServer(null, ['uri' => 'urn:archive']);
$server->addFunction('verify');
$server->handle();
