//! The methods, events and errors of the precompiles that this node has.

alloy::sol! {
    interface ArbWasm {
        function activateProgram(address program) payable returns (uint16 version, uint256 dataFee);
        function codehashKeepalive(bytes32 codehash) payable;
        function codehashVersion(bytes32 codehash) view returns (uint16);
        function programVersion(address program) view returns (uint16);
        function programInitGas(address program) view returns (uint64 uncached, uint64 cached);
        function programMemoryFootprint(address program) view returns (uint16);
        function programTimeLeft(address program) view returns (uint64);
        function stylusVersion() view returns (uint16);
        function inkPrice() view returns (uint32);
        function maxStackDepth() view returns (uint32);
        function freePages() view returns (uint16);
        function pageGas() view returns (uint16);
        function pageLimit() view returns (uint16);
        function minInitGas() view returns (uint64 uncached, uint64 cached);
        function expiryDays() view returns (uint16);
        function keepaliveDays() view returns (uint16);
        function activationGas() view returns (uint64);
    }

    interface ArbWasmCache {
        function cacheProgram(address program);
        function evictCodehash(bytes32 codehash);
        function codehashIsCached(bytes32 codehash) view returns (bool);
        function isCacheManager(address manager) view returns (bool);
        function allCacheManagers() view returns (address[]);
    }

    interface ArbSys {
        function arbBlockNumber() view returns (uint256);
        function arbBlockHash(uint256 number) view returns (bytes32);
        function arbChainID() view returns (uint256);
        function arbOSVersion() view returns (uint256);
    }

    interface ArbOwner {
        function addChainOwner(address owner);
        function removeChainOwner(address owner);
        function addWasmCacheManager(address manager);
        function removeWasmCacheManager(address manager);
        function setL1PricePerUnit(uint256 price);
        function setWasmActivationGas(uint64 gas);
    }

    interface ArbOwnerPublic {
        function isChainOwner(address account) view returns (bool);
        function getAllChainOwners() view returns (address[]);
    }

    interface ArbDebug {
        function becomeChainOwner();
    }

    event ProgramActivated(bytes32 indexed codehash, bytes32 moduleHash, address program, uint256 dataFee, uint16 version);
    event ProgramLifetimeExtended(bytes32 indexed codehash, uint256 dataFee);
    event UpdateProgramCache(address indexed manager, bytes32 indexed codehash, bool cached);

    error InvalidBlockNumber(uint256 requested, uint256 current);
    error ProgramNotWasm();
    error ProgramNotActivated();
    error ProgramUpToDate();
    error ProgramNeedsUpgrade(uint16 version, uint16 stylusVersion);
    error ProgramExpired(uint64 age);
    error ProgramKeepaliveTooSoon(uint64 age);
    error ProgramInsufficientValue(uint256 have, uint256 want);
}
