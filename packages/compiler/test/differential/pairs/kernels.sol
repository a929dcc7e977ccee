pragma solidity ^0.8.30;

contract Kernels {
    function sort(int64[] memory items) external pure returns (int64[] memory) {
        for (uint256 i = 1; i < items.length; i++) {
            int64 item = items[i];
            uint256 j = i;
            while (j > 0 && items[j - 1] > item) {
                items[j] = items[j - 1];
                j -= 1;
            }
            items[j] = item;
        }
        return items;
    }

    function gcd(uint256 a, uint256 b) external pure returns (uint256) {
        while (b != 0) (a, b) = (b, a % b);
        return a;
    }

    function product(int32[2][2] memory a, int32[2][2] memory b) external pure returns (int32[2][2] memory) {
        int32[2][2] memory c;
        for (uint256 i; i < 2; i++) {
            for (uint256 j; j < 2; j++) {
                for (uint256 k; k < 2; k++) c[i][j] += a[i][k] * b[k][j];
            }
        }
        return c;
    }

    function root(bytes32[] memory proof, bytes32 leaf) external pure returns (bytes32) {
        for (uint256 i; i < proof.length; i++) {
            leaf = keccak256(leaf < proof[i] ? abi.encode(leaf, proof[i]) : abi.encode(proof[i], leaf));
        }
        return leaf;
    }

    function packed(int24 a, bytes memory b, address c, int8[] memory d, bytes3 e, bool f, bytes2[2] memory g, string memory h)
        external pure returns (bytes memory, bytes32)
    {
        b = bytes.concat(abi.encodePacked(a, b, c, d), abi.encodePacked(e, f, g, h));
        return (b, sha256(b));
    }

    function modular(uint256 a, uint256 b, uint256 m) external pure returns (uint256, uint256) {
        return (addmod(a, b, m), mulmod(a, b, m));
    }

    function masks(bytes4 a, bytes4 b, uint8 n) external pure returns (bytes4, bytes4, bool, uint8) {
        return ((a & ~b) << n, (a ^ b) >> n, a < b, uint8(a[n % 5]));
    }

    function reverse(bytes memory data) external pure returns (bytes memory) {
        uint256 length = data.length;
        for (uint256 i; i < length / 2; i++) (data[i], data[length - 1 - i]) = (data[length - 1 - i], data[i]);
        return data;
    }
}
