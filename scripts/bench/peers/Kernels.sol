// SPDX-License-Identifier: MIT
pragma solidity ^0.8.39;

contract Kernels {
    function sqrt(uint256 x) external pure returns (uint256 root) {
        root = x;
        uint256 next = (x + 1) / 2;
        while (next < root) {
            root = next;
            next = (x / next + next) / 2;
        }
    }

    function sum(uint256[] calldata items) external pure returns (uint256 total) {
        for (uint256 i = 0; i < items.length; ++i) total += items[i];
    }

    function sort(uint256[] memory items) external pure returns (uint256[] memory) {
        for (uint256 i = 1; i < items.length; ++i) {
            uint256 item = items[i];
            uint256 j = i;
            while (j > 0 && items[j - 1] > item) {
                items[j] = items[j - 1];
                j -= 1;
            }
            items[j] = item;
        }
        return items;
    }

    function verify(bytes32[] calldata proof, bytes32 root, bytes32 leaf) external pure returns (bool) {
        bytes32 node = leaf;
        for (uint256 i = 0; i < proof.length; ++i) {
            bytes32 sibling = proof[i];
            node = node < sibling ? keccak256(abi.encode(node, sibling)) : keccak256(abi.encode(sibling, node));
        }
        return node == root;
    }

    function quote(uint256 amountIn, uint256 reserveIn, uint256 reserveOut) external pure returns (uint256) {
        uint256 afterFee = amountIn * 997;
        return (afterFee * reserveOut) / (reserveIn * 1000 + afterFee);
    }
}
